// What stays true until somebody acts: a lost server, a changed file, an outcome to look at.
import { attempt, change, open } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { button, complain, h, hint, refill, tableOf } from "./dom.js";
import { showConflicts, showCover } from "./outcomes.js";
import { save } from "./saving.js";
import { on, store } from "./store.js";
import { _, ngettext } from "./words.js";

const banner = (lines, ...buttons) =>
  h(
    "div",
    { class: "banner", role: "alert" },
    h(
      "div",
      {},
      lines.map((line) => h("p", {}, line)),
    ),
    buttons,
  );

/** One question for each value that the desk and the file have changed in different ways. */
function askAboutCollisions({ role, file, collisions }) {
  const option = (name, side, text) =>
    h(
      "td",
      {},
      h("label", {}, h("input", { type: "radio", name, value: side, required: true }), " ", text),
    );
  const rows = collisions.map((each) =>
    h(
      "tr",
      {},
      h("th", { scope: "row" }, each.place),
      option(each.name, "desk", each.desk),
      option(each.name, "file", each.file),
    ),
  );
  const options = (side) =>
    [...table.querySelectorAll("input")].filter((each) => each.value === side);
  const heading = (side, label) =>
    button(label, () => options(side).map((each) => each.click()), {
      class: "link",
      title: _("Choose all of this column"),
    });
  const titles = ["", heading("desk", _("On the desk")), heading("file", file)];
  const table = tableOf(titles, rows, "wrapping");
  const lead = hint(_("Choose which value holds. All other changes of both sides are kept."));
  dialog(_("Changed in both places"), [lead, table], {
    wide: true,
    buttons: [choice(_("Apply"))],
    submit() {
      const keep = options("desk").flatMap((each) => (each.checked ? [each.name] : []));
      return change("api/take-file", { role, keep });
    },
  });
}

/** @param {Clash} clash */
function clashBanner(clash) {
  const { role, file, faults, joint_faults, collisions } = clash;
  const keep = button(_("Keep the desk's version"), save);
  const take = button(_("Take the whole file"), () => attempt("api/take-file", { role }));
  if (faults.length) {
    const text = _("{file} is not used, since it cannot be read:", { file });
    return banner([text, ...faults.slice(0, 3)], keep);
  }
  if (joint_faults.length) {
    const text = _("{file} was changed, and does not go together with your edits:", { file });
    return banner([text, ...joint_faults.slice(0, 3)], take, keep);
  }
  const places = [...new Set(collisions.map(({ place }) => place))].slice(0, 3).join("; ");
  return banner(
    [_("{file} was changed where you have unsaved edits: {places}.", { file, places })],
    button(_("Choose…"), () => askAboutCollisions(clash), { class: "primary" }),
    take,
  );
}

function outcomeBanner(outcome) {
  if (outcome?.kind === "impossible") {
    return banner(
      [_("This month has no legal plan")],
      button(_("Show why"), () => showConflicts(outcome)),
    );
  }
  const text = _("The sick call is not entered yet.");
  return (
    outcome?.kind === "cover" &&
    banner(
      [text],
      button(_("Show the ways"), () => showCover(outcome)),
    )
  );
}

/** The notes that the planner has put away. */
const closed = new Set();

function note(lines, ...buttons) {
  const close = button(_("Close"), () => {
    closed.add(String(lines));
    element.remove();
  });
  const element = banner(lines, ...buttons, close);
  return lines.length > 0 && !closed.has(String(lines)) && element;
}

const leftOutText = (count) =>
  ngettext(
    "{n} tour of the plan no longer fits the month, and is left out until it fits again.",
    "{n} tours of the plan no longer fit the month, and are left out until they fit again.",
    count,
  );

let shown = null;

function showBanners() {
  const { online, status, month, applied } = store;
  const { clashes = [], notes = [], notices = [], continued_in, outcome } = status ?? {};
  const count = month?.left_out;
  const facts = JSON.stringify([
    online,
    clashes,
    notes,
    notices,
    continued_in,
    outcome?.id,
    count,
    applied,
  ]);
  if (facts === shown) return;
  shown = facts;
  const lost = _(
    "The desk is not running. Your edits are kept: start cp-tep serve again, and open the new address.",
  );
  const copy = _("You saved this month as a copy, and went on in {file}.", { file: continued_in });
  const openCopy = () => open({ path: continued_in }).catch(complain);
  refill(
    document.getElementById("banners"),
    !online && banner([lost]),
    clashes.map(clashBanner),
    continued_in && note([copy], button(_("Open the copy"), openCopy)),
    note(notices),
    note(notes),
    note(applied.map((remedy) => _("Applied: {remedy}", { remedy }))),
    outcomeBanner(outcome),
    count > 0 && note([leftOutText(count)]),
  );
}

on("status", showBanners);
