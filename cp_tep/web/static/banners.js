// What stays true until somebody acts: a lost server, a changed file, an outcome to look at.
import { attempt } from "./api.js";
import { button, h, refill } from "./dom.js";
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

function clashBanner({ role, file, faults }) {
  const keep = button(_("Keep the desk's version"), save);
  if (faults.length) {
    return banner(
      [
        _("{file} was changed outside the desk, and cannot be read:", { file }),
        ...faults.slice(0, 3),
      ],
      keep,
    );
  }
  const text = _(
    "{file} was changed outside the desk, in a way that collides with your unsaved edits.",
    { file },
  );
  return banner(
    [text],
    button(_("Take the file's version"), () => attempt("api/take-file", { role })),
    keep,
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

/** What the readers noted about the files. It can be put away. */
function notesBanner(notes) {
  const close = button(_("Close"), () => {
    notesRead = String(notes);
    element.remove();
  });
  const element = banner(notes, close);
  return notes.length > 0 && String(notes) !== notesRead && element;
}

let notesRead = null;
let shown = null;

function showBanners() {
  const { online, status, month } = store;
  const facts = JSON.stringify([
    online,
    status?.clashes,
    status?.notes,
    status?.outcome?.id,
    month?.left_out,
  ]);
  if (facts === shown) return;
  shown = facts;
  const lost = _(
    "The desk is not running. Your edits are kept: start cp-tep serve again, and open the new address.",
  );
  const count = month?.left_out;
  refill(
    document.getElementById("banners"),
    !online && banner([lost]),
    status?.clashes.map(clashBanner),
    notesBanner(status?.notes ?? []),
    outcomeBanner(status?.outcome),
    count > 0 &&
      banner([
        ngettext(
          "{n} tour no longer fits the month and was left out.",
          "{n} tours no longer fit the month and were left out.",
          count,
        ),
      ]),
  );
}

on("status", showBanners);
