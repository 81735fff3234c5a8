// The start page: the months of the working folder, and the ways to a new one.
import { ask, open } from "./api.js";
import { chore } from "./chores.js";
import { choice, form } from "./dialog.js";
import { button, card, complain, h, hint, labelled, refill, tableOf } from "./dom.js";
import { store } from "./store.js";
import { fileInput, formData } from "./uploads.js";
import { _ } from "./words.js";

/** Open a month, or with `path` "api/close" put it away, and show what is on the desk then. */
async function switchMonth(body, path = "api/open") {
  await open(body, path);
  location.hash = store.month ? "roster" : "months";
}

function sampleCard(first) {
  const text = _(
    "A synthetic region with its roads, traffic and staff. Solve it, move tours about and report somebody sick.",
  );
  const opening = choice(_("Open the sample"), "", { class: first && "primary", autofocus: first });
  return card(
    _("Try it out"),
    form(h("p", {}, text), [opening], () => switchMonth({})),
  );
}

function regionCard() {
  const text = _("A list of your depots and the public traffic counts give a month to plan.");
  return card(
    _("A region from your depots"),
    form(h("p", {}, text), [choice(_("Begin"), "", {})], chore("region")),
  );
}

function uploadCard() {
  const instance = fileInput("instance", ".xlsx,.xlsm,.ods,.json", true);
  const plan = fileInput("plan", ".json,.xlsx,.csv");
  const body = [
    labelled(_("The month, as a workbook or JSON"), instance),
    labelled(_("Its plan, if you have one"), plan),
    hint(_("The desk works on a copy, in the folder cp-tep-months.")),
  ];
  const submit = async () => switchMonth(await formData([instance, plan]));
  return card(_("A month from elsewhere"), form(body, [choice(_("Open"), "", {})], submit));
}

function monthRow({ path, file, name, period, state, unsaved, open: isOpen }) {
  const opening = button(file, () => switchMonth({ path }).catch(complain), {
    class: "link",
    title: path,
  });
  const closing = button(_("Close"), () => switchMonth({}, "api/close").catch(complain));
  const states = [state, unsaved && _("unsaved edits"), isOpen && _("on the desk")];
  const cells = [name, period, states.filter(Boolean).join(" · "), isOpen && closing];
  return h(
    "tr",
    {},
    h("th", { scope: "row" }, opening),
    cells.map((cell) => h("td", {}, cell)),
  );
}

function monthsCard({ folder, last, months }) {
  const before = months.find(({ path, open: isOpen }) => path === last && !isOpen);
  const back = () => switchMonth({ path: last }).catch(complain);
  const ordered = months.toSorted((a, b) => (b.start ?? "").localeCompare(a.start ?? ""));
  const shown = card(_("Months in {folder}", { folder }), [
    tableOf([_("File"), _("Name"), _("Period"), _("State"), ""], ordered.map(monthRow)),
    before && h("p", {}, button(_("Back to {file}", { file: before.file }), back)),
  ]);
  shown.classList.add("whole");
  return shown;
}

export async function startView(parent, _page, isWanted) {
  const listed = await ask("api/months");
  if (!isWanted()) return;
  const first = !listed.months.length;
  const cards = [!first && monthsCard(listed), sampleCard(first), regionCard(), uploadCard()];
  const page = h(
    "div",
    { id: "start" },
    h("h1", {}, _("Control tours and rosters, with a proven gap")),
    hint(_("Everything stays on this computer.")),
    h("div", { class: "cards" }, cards),
  );
  refill(parent, page);
}
