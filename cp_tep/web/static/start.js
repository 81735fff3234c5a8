// The first view, while no month is on the desk: the sample, an upload, or an earlier month.
import { open } from "./api.js";
import { choice, form } from "./dialog.js";
import { h, labelled, refill } from "./dom.js";
import { store } from "./store.js";
import { _, words } from "./words.js";

const card = (title, content) => h("section", { class: "card" }, h("h2", {}, title), content);

function sampleCard() {
  const text = h(
    "p",
    {},
    _(
      "A synthetic region with its roads, traffic and staff. Solve it, move tours about and report somebody sick.",
    ),
  );
  const opening = choice(_("Open the sample"), "", { class: "primary", autofocus: true });
  return card(
    _("Try it out"),
    form(text, [opening], () => open({})),
  );
}

function uploadCard() {
  const instance = h("input", {
    type: "file",
    name: "instance",
    required: true,
    accept: ".xlsx,.xlsm,.ods,.json",
  });
  const plan = h("input", { type: "file", name: "plan", accept: ".json,.xlsx,.csv" });
  function submit() {
    if ([...instance.files, ...plan.files].some((file) => file.size > words.file_bytes)) {
      throw new Error(
        _("That is too large. A file may have {size} MiB.", { size: words.file_bytes / 2 ** 20 }),
      );
    }
    return open(new FormData(instance.form));
  }
  const body = [
    labelled(_("The month, as a workbook or JSON"), instance),
    labelled(_("Its plan, if you have one"), plan),
  ];
  return card(_("Your own month"), form(body, [choice(_("Open"))], submit));
}

function earlierCard() {
  const months = store.earlier.map((name) => choice(name, name, {}));
  return card(
    _("Go on with an earlier month"),
    form([], months, (earlier) => open({ earlier })),
  );
}

export function startView(parent) {
  const page = h(
    "div",
    { id: "start" },
    h("h1", {}, _("Control tours and rosters, with a proven gap")),
    h("p", { class: "hint" }, _("Everything stays on this computer.")),
    h(
      "div",
      { class: "cards" },
      sampleCard(),
      uploadCard(),
      store.earlier.length > 0 && earlierCard(),
    ),
  );
  refill(parent, page);
}
