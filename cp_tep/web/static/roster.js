// The roster's view: the filter, the grid, the legend, and the side with the panel and findings.
import { clearMarks } from "./actions.js";
import { button, h, refill, select } from "./dom.js";
import { findings } from "./findings.js";
import { grid, inGrid, paint, redraw, revealCursor } from "./grid.js";
import { panel } from "./panel.js";
import { dropOff, watchPointer } from "./pointer.js";
import { filter, refilter } from "./selection.js";
import { on, store, tell } from "./store.js";
import { _, ngettext } from "./words.js";

const legend = h("ul", { id: "legend", "aria-label": _("Legend") });
const marks = h("span", { id: "marks" });

function narrow(part) {
  Object.assign(filter, part);
  refilter(true);
  redraw();
  tell("selection");
}

const search = h("input", {
  type: "search",
  placeholder: _("Find an inspector or group"),
  "aria-label": _("Find an inspector or group"),
  oninput: () => narrow({ text: search.value }),
  onkeydown: (event) => event.key === "Enter" && grid.focus(),
});

const only = select(
  [
    ["", _("Everybody")],
    ["broken", _("Only broken rules")],
    ["changed", _("Only changes")],
  ],
  "",
  { "aria-label": _("Filter"), onchange: () => narrow({ only: only.value }) },
);

const sample = (names, label) =>
  h("span", { class: `cell ${names} ${label?.length > 3 ? "long" : ""}` }, h("span", {}, label));

function showLegend() {
  const { duty_types, signs, rows, pins, marking } = store.month;
  const cells = rows.flatMap((row) => row.cells);
  const used = (key) => cells.some((cell) => cell[key]);
  const signed = cells.filter((cell) => cell.sign);
  const shows = (kind, label) =>
    signed.some((cell) => cell.sign === kind && cell.label.endsWith(label));
  const marked = (name) => cells.some((cell) => cell.css?.includes(name));
  const entries = [
    ...duty_types.map((look, index) => [
      paint(sample("tour", look.label), look),
      look.hours,
      index < 9 && h("kbd", {}, index + 1),
    ]),
    ...signs.map(([kind, label, name]) => shows(kind, label) && [sample(kind, label), name]),
    pins.length > 0 && [sample("pinned"), _("Pinned")],
    used("wishes") && [sample("wished"), _("Wish")],
    used("group") && [sample("lent", "ab"), _("In another group")],
    marked("alone") && [sample("alone", "ab"), _("Drives alone")],
    marked("closed") && [sample("closed"), _("No vehicle")],
    store.month.first_open > 0 && [sample("first-open"), _("Earlier days are past")],
    store.month.recorded > 0 && [sample("recorded"), _("Recorded")],
    marking && [sample("changed"), _("Changed")],
  ];
  refill(
    legend,
    entries.filter(Boolean).map((entry) => h("li", {}, entry)),
  );
  const count = ngettext(
    "{n} changed day",
    "{n} changed days",
    cells.filter((cell) => cell.was).length,
  );
  refill(marks, marking && [count, button(_("Clear the marks"), inGrid(clearMarks))]);
}

const view = h(
  "div",
  { id: "roster-view" },
  h(
    "div",
    { class: "sheet" },
    h("div", { class: "toolbar" }, search, only, marks, dropOff),
    grid,
    legend,
  ),
  h("aside", {}, panel, findings),
);

export function rosterView(parent) {
  if (view.isConnected) return;
  refill(parent, view);
  redraw();
  revealCursor();
  grid.focus();
}

on("month", showLegend);
watchPointer();
