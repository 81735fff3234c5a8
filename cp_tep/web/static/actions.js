// What can be done to the selected cells. Keys, the panel and the mouse all come here.
import { attempt, change } from "./api.js";
import { choice, dialog, FieldError } from "./dialog.js";
import { h, hint, labelled, toast } from "./dom.js";
import { fieldAt, recordControl } from "./fields.js";
import { at, block, current, fullName, moveTo, selected, selection } from "./selection.js";
import { on, store } from "./store.js";
import { _, ngettext } from "./words.js";

const edit = (body) => attempt("api/edit", { edit: body });
const slotOf = ({ group, date }) => ({ group, date });
const bySlot = (cells) => [...new Map(cells.map((each) => [each.slot.key, each])).values()];
const slotsOf = (cells) => bySlot(cells).map(({ slot }) => slotOf(slot));

/**
 * Send what `make` gives for the cells as they are once earlier edits are through, since keys may
 * be faster than answers. It may give nothing.
 * @param {Spot[]} cells
 * @param {(cells: Spot[]) => object | void} make
 */
export const editAfresh = (cells, make) =>
  attempt("api/edit", () => {
    const rows = new Map(store.month.rows.map((row) => [row.id, row]));
    const left = cells.filter(({ row }) => rows.has(row.id));
    const made = make(left.map(({ row, day }) => at(rows.get(row.id), day)));
    return made && { edit: made };
  });

function selectedDays() {
  const { top, bottom, left, right } = block();
  const inspectors = selection.rows.slice(top, bottom + 1).map((row) => row.id);
  return { inspectors, first: store.month.days[left].date, last: store.month.days[right].date };
}

/** Who and when, in words. */
export function selectionText() {
  const { top, bottom, left, right } = block();
  const count = bottom - top + 1;
  const who =
    count > 1 ? ngettext("{n} inspector", "{n} inspectors", count) : fullName(selection.rows[top]);
  const days = [...new Set([left, right])].map((day) => store.month.days[day].text);
  return { who, when: days.join(" – ") };
}

/** The selected slots' tours before their type was changed, so that stepping back restores them. */
const originals = new Map();
let selectedKeys = "";

on("selection", () => {
  const keys = JSON.stringify([selection.cursor, selection.anchor]);
  if (keys !== selectedKeys) originals.clear();
  selectedKeys = keys;
});

/** @param {Spot[]} cells */
function remember(cells) {
  for (const { slot } of cells) {
    const start = originals.get(slot.key)?.sections.slice(0, slot.tour?.sections.length) ?? [];
    const unedited = start.length > 0 && start.every((id, n) => id === slot.tour?.sections[n]);
    if (slot.tour && !unedited) originals.set(slot.key, slot.tour);
    else if (slot.tour) originals.get(slot.key).crew = slot.tour.crew;
  }
}

/** Whether the group's tour of that day is, or would be, that of other people. @param {Spot} spot */
const standsAside = ({ cell, slot }) =>
  !cell.duty_type && (cell.absent || slot.tour?.crew.length > 0);

/** Give the cells' tours a duty type, and with `sections` a route. */
export function putTours(duty_type, sections, cells = selected(), anyway = false) {
  return editAfresh(cells, (fresh) => {
    const meant = fresh.filter((spot) => anyway || !standsAside(spot));
    if (!meant.length) {
      const text = _("{who} is not on the tour of {group} that day, so nothing was changed.", {
        who: fullName(fresh[0].row),
        group: fresh[0].slot.group,
      });
      const run = () => putTours(duty_type, sections, cells, true);
      return toast(text, { action: { label: _("Change it anyway"), run } });
    }
    remember(meant);
    const slots = bySlot(meant).map(({ slot }) => ({
      ...slotOf(slot),
      sections: originals.get(slot.key)?.sections,
      inspectors: originals.get(slot.key)?.crew,
      joining: meant.filter((each) => each.slot.key === slot.key).map(({ row }) => row.id),
    }));
    if (sections) originals.clear();
    return { kind: "put", slots, duty_type, sections, move_pins: true };
  });
}

/** @param {Spot} spot */
export const showsTour = ({ cell, slot }) =>
  Boolean(cell.duty_type || (slot.tour && !slot.tour.crew.length && !cell.sign));

function clearing(cells) {
  remember(cells);
  return { kind: "clear", slots: slotsOf(cells), move_pins: true };
}

export const clearTours = () =>
  editAfresh(selected(), (cells) => clearing(cells.filter(showsTour)));
export const clearDays = () => edit({ kind: "clear_days", ...selectedDays() });
export const clearMarks = () => edit({ kind: "clear_marks" });
export const enterFixed = (kind) => edit({ kind: "fixed", ...selectedDays(), entry: { kind } });

/** Clear what the cells show: their duties, or else their entries and wishes. */
export function clear() {
  const days = selectedDays();
  return editAfresh(selected(), (cells) => {
    const open = cells.filter(({ day }) => day >= store.month.recorded);
    const working = open.filter(({ cell }) => cell.duty_type || cell.work);
    if (store.month.max_crew && working.length) {
      const seats = working.map(({ row, slot }) => ({ inspector: row.id, date: slot.date }));
      return { kind: "seat", seats, move_pins: true };
    }
    const tours = open.filter(showsTour);
    return tours.length ? clearing(tours) : { kind: "clear_days", ...days };
  });
}

export const wouldPin = (cells) => cells.some(({ slot }) => slot.tour && !slot.pinned);

export const togglePins = () =>
  editAfresh(selected(), (cells) => ({
    kind: "pin",
    slots: slotsOf(cells),
    pinned: wouldPin(cells),
  }));

/**
 * Move the tour of a cell to a place in the roster. The cursor goes ahead, so that the next key
 * finds the tour there.
 * @param {Spot} source
 * @param {Place} place
 */
export async function moveTour(source, place) {
  const home = selection.cursor;
  moveTo(place);
  const done = await editAfresh([source, current()], ([from, to]) => {
    if (!from.slot.tour) return;
    const group = from.row === to.row && store.month.max_crew && !to.cell.duty_type;
    const target = group ? { ...slotOf(to.slot), group: from.slot.group } : slotOf(to.slot);
    return { kind: "move", source: slotOf(from.slot), target, move_pins: true };
  });
  if (!done) moveTo(home);
}

/** @type {{spot: Spot, cutting: boolean} | null} */
let clipboard = null;

// A tour that was picked up and has since changed or gone is no longer in hand.
on("month", () => {
  if (!clipboard?.cutting) return;
  const { slot, day } = clipboard.spot;
  const now = store.previous && store.month.slotOf(slot.group, day).tour;
  if (JSON.stringify(now) !== JSON.stringify(slot.tour)) clipboard = null;
});

export const pickUp = (cutting) =>
  editAfresh([current()], ([spot]) => {
    if (!showsTour(spot)) return;
    clipboard = { spot, cutting };
    toast(_("Go to the new day and press Ctrl+V."));
  });

export function putDown() {
  const cells = selected();
  const target = current();
  return editAfresh([target], ([to]) => {
    if (!clipboard) return toast(_("There is nothing to paste."));
    const { spot, cutting } = clipboard;
    if (!cutting) return void putTours(spot.slot.tour.duty_type, spot.slot.tour.sections, cells);
    clipboard = null;
    return { kind: "move", source: slotOf(spot.slot), target: slotOf(to.slot), move_pins: true };
  });
}

/** The day that a typed number means: the one with that day of the month nearest to the cursor. */
function dayNamed(text) {
  const distance = (day) => Math.abs(day - selection.cursor.day);
  const fitting = store.month.days.flatMap(({ date }, day) =>
    Number(date.slice(8)) === Number(text) ? [day] : [],
  );
  return fitting.sort((a, b) => distance(a) - distance(b))[0];
}

export function askWhereTo() {
  const source = current();
  if (!showsTour(source)) return;
  const day = h("input", { inputmode: "numeric", required: true, autocomplete: "off" });
  dialog(_("Move the tour"), labelled(_("To which day of the month?"), day), {
    buttons: [choice(_("Move"))],
    submit() {
      const target = dayNamed(day.value);
      if (target === undefined) throw new FieldError(day, _("The month has no such day."));
      moveTour(source, { row: selection.cursor.row, day: target });
    },
  });
}

function askForEntry(title, kind, key, values) {
  const days = selectedDays();
  const { who, when } = selectionText();
  const { fields } = fieldAt("inspectors", key);
  const control = recordControl(
    fields.filter((field) => field.kind !== "date" && field.kind !== "ids"),
    values,
  );
  dialog(title, [hint(`${who} · ${when}`), control.element], {
    buttons: [choice(_("Enter"))],
    submit: () => change("api/edit", { edit: { kind, ...days, entry: control.read() } }),
    locate: (path) => control.inputAt(path.slice(4)),
  });
}

export const askForFixed = () =>
  askForEntry(_("Absence or other work"), "fixed", "fixed", { kind: "duty" });

export const askForWish = () => askForEntry(_("Wish"), "wish", "wishes", { cost: "normal" });
