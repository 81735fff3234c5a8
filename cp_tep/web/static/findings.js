// The list of broken rules. Those that the last change broke come first, and a click leads there.
import { button, h, refill } from "./dom.js";
import { grid } from "./grid.js";
import { askToSolve } from "./planning.js";
import { moveTo, selection } from "./selection.js";
import { on, store } from "./store.js";
import { _, ngettext } from "./words.js";

export const findings = h("section", { id: "broken", "aria-label": _("Broken rules") });

function goTo({ inspector, group, day }) {
  const column = store.month.days[day] ? day : selection.cursor.day;
  const fits = (row) =>
    inspector ? row.id === inspector : store.month.slotAt(row, column).group === group;
  const row = selection.rows.findIndex(fits);
  if (row >= 0) moveTo({ row, day: column });
  grid.focus();
}

function item(finding, isNew) {
  const text = [isNew && h("mark", {}, _("new")), finding.message];
  const placed = finding.inspector || finding.group;
  return h(
    "li",
    { "data-rule": finding.rule },
    placed ? button(text, () => goTo(finding)) : h("p", {}, text),
  );
}

function violations({ violations: all, broken }) {
  if (!broken) return h("h2", { class: "good" }, "✓ ", _("All rules are kept"));
  const known = new Set((store.previous ?? store.month).violations.map(({ message }) => message));
  const fresh = all.filter(({ message }) => !known.has(message));
  const old = all.filter(({ message }) => known.has(message));
  return [
    h("h2", { class: "bad" }, "! ", ngettext("{n} broken rule", "{n} broken rules", broken)),
    h(
      "ul",
      {},
      fresh.map((finding) => item(finding, true)),
      old.map((finding) => item(finding, false)),
    ),
    broken > all.length && h("p", { class: "hint" }, _("The report lists them all.")),
  ];
}

function invitation() {
  return [
    h("h2", {}, _("No plan yet")),
    h(
      "p",
      { class: "hint" },
      _("Enter leave and wishes first if you like. Then let the solver plan the month."),
    ),
    button(_("Plan the month"), askToSolve),
  ];
}

on("month", () => {
  const { month } = store;
  const warnings = month.warnings.map((finding) => item(finding, false));
  refill(
    findings,
    month.tour_count ? violations(month) : invitation(),
    warnings.length > 0 && [h("h2", {}, _("Warnings")), h("ul", {}, warnings)],
  );
});
