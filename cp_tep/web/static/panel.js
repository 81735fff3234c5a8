// The panel beside the grid: what the selected cells hold, and what can be done to them.
import * as actions from "./actions.js";
import { dutyField } from "./crews.js";
import { button, h, labelled, refill, select } from "./dom.js";
import { correctTour } from "./entries.js";
import { inGrid } from "./grid.js";
import { askForCover, findSwaps } from "./planning.js";
import { current, selected } from "./selection.js";
import { on, store } from "./store.js";
import { _ } from "./words.js";

export const panel = h("section", { id: "panel", "aria-label": _("Selection") });

function action(label, key, act, enabled = true) {
  return button(label, inGrid(act), { disabled: !enabled, title: key && _("Key: {key}", { key }) });
}

function typeChoice(cells) {
  const [chosen, other] = new Set(
    cells.map((spot) => (actions.showsTour(spot) ? spot.slot.tour.duty_type : "")),
  );
  const types = store.month.duty_types.map(({ id, hours }) => [id, `${id} · ${hours}`]);
  const onchange = ({ target }) =>
    target.value ? actions.putTours(target.value) : actions.clearTours();
  const choices = select([["", _("No tour")], ...types], chosen, { id: "duty-type", onchange });
  if (other !== undefined) choices.selectedIndex = -1;
  return labelled(_("Duty type"), choices);
}

/** One choice for each control. The sections that cannot follow the one before come last. @param {Slot} slot */
function routeChoices({ group, tour }) {
  const { areas, neighbours, section_names } = store.month;
  const choices = tour.sections.map((chosen, index) => {
    const follows = (id) => !index || neighbours.get(tour.sections[index - 1]).includes(id);
    const option = (id) =>
      h("option", { value: id, selected: id === chosen }, [id, section_names.get(id)].join(" "));
    const area = [...new Set([...areas.get(group), chosen])];
    const far = area.filter((id) => !follows(id));
    const onchange = () =>
      actions.putTours(
        tour.duty_type,
        choices.map((each) => each.value),
      );
    return h(
      "select",
      { id: `control-${index}`, onchange },
      area.filter(follows).map(option),
      far.length > 0 && h("optgroup", { label: _("Not a neighbour") }, far.map(option)),
    );
  });
  return choices.map((control, index) =>
    labelled(_("Control {number}", { number: index + 1 }), control),
  );
}

function notes({ row, cell, slot }) {
  const lines = [
    ...(cell.details ?? []),
    ...(cell.wishes ?? []),
    slot.pinned && _("Pinned"),
    cell.was && _("Before: {tour}", { tour: cell.was }),
  ];
  const broken = store.month.tour_count ? [...(cell.broken ?? []), ...row.broken] : [];
  return h(
    "div",
    { class: "notes" },
    broken.map((message) => h("p", { class: "bad" }, `! ${message}`)),
    lines.filter(Boolean).map((line) => h("p", {}, line)),
  );
}

function showPanel() {
  const here = current();
  if (!here) return refill(panel, h("p", { class: "hint" }, _("Nobody fits the filter.")));
  const cells = selected();
  const single = cells.length === 1;
  const { who, when } = actions.selectionText();
  const hasTours = cells.some(actions.showsTour);
  const past = cells.every(({ day }) => day < store.month.recorded);
  const unpins = !actions.wouldPin(cells) && cells.some(({ slot }) => slot.pinned);
  const hasEntries = cells.some(
    ({ cell }) => (cell.sign && !["away", "work"].includes(cell.sign)) || cell.wishes,
  );
  refill(
    panel,
    h("h2", {}, who),
    h("p", { class: "hint" }, when, single && ` · ${here.slot.group}`),
    past &&
      single &&
      hasTours &&
      h("div", { class: "actions" }, action(_("Correct…"), null, correctTour)),
    !past &&
      h(
        "div",
        { class: "tour-fields" },
        store.month.max_crew && dutyField(),
        typeChoice(cells),
        single && hasTours && routeChoices(here.slot),
      ),
    !past &&
      h(
        "div",
        { class: "actions" },
        action(unpins ? _("Unpin") : _("Pin"), "P", actions.togglePins, hasTours || unpins),
        action(_("Move…"), "M", actions.askWhereTo, single && hasTours),
        action(_("Clear"), null, actions.clearTours, hasTours),
      ),
    h(
      "div",
      { class: "actions" },
      action(_("Leave"), "L", () => actions.enterFixed("leave")),
      action(_("Sick"), "S", () => actions.enterFixed("sick")),
      action(_("Day off"), "O", () => actions.enterFixed("off")),
      action(_("Wish…"), "W", actions.askForWish),
      action(_("Other…"), "E", actions.askForFixed),
      action(_("Remove"), null, actions.clearDays, hasEntries),
    ),
    h(
      "div",
      { class: "actions help" },
      action(_("Report sick and find cover"), "R", askForCover, store.month.tour_count > 0),
      action(
        _("Swap…"),
        "T",
        findSwaps,
        single && !past && Boolean(here.cell.duty_type || here.cell.work),
      ),
    ),
    single && notes(here),
  );
}

on("month", showPanel);
on("selection", showPanel);
