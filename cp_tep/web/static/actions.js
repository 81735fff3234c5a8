// What can be done to the selected cells. Keys, the panel and the mouse all come here.
import { attempt, change } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { h, labelled, toast } from "./dom.js";
import { fieldAt, recordControl } from "./fields.js";
import { at, block, current, fullName, moveTo, selected, selection } from "./selection.js";
import { store } from "./store.js";
import { _, ngettext } from "./words.js";

const edit = (body) => attempt("api/edit", { edit: body });
const slotOf = ({ group, date }) => ({ group, date });

const slotsOf = (cells) => [...new Map(cells.map(({ slot }) => [slot.key, slotOf(slot)])).values()];

/** The cells as they are once earlier edits are through, since keys may be faster than answers. */
const afresh = (cells) => {
  const rows = new Map(store.month.rows.map((row) => [row.id, row]));
  return cells
    .filter(({ row }) => rows.has(row.id))
    .map(({ row, day }) => at(rows.get(row.id), day));
};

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

export const putTours = (duty_type, sections) =>
  edit({ kind: "put", slots: slotsOf(selected()), duty_type, sections });

export const clearTours = () => edit({ kind: "clear", slots: slotsOf(selected()) });
export const clearDays = () => edit({ kind: "clear_days", ...selectedDays() });
export const clearMarks = () => edit({ kind: "clear_marks" });
export const enterFixed = (kind) => edit({ kind: "fixed", ...selectedDays(), entry: { kind } });

/** Clear what the cells show: their tours, or else their entries and wishes. */
export function clear() {
  const [cells, days] = [selected(), selectedDays()];
  const showsTour = ({ cell, slot }) => cell.duty_type || (slot.tour && !cell.sign);
  return attempt("api/edit", () => {
    const slots = slotsOf(afresh(cells).filter(showsTour));
    return { edit: slots.length ? { kind: "clear", slots } : { kind: "clear_days", ...days } };
  });
}

export const wouldPin = (cells) => cells.some(({ slot }) => slot.tour && !slot.pinned);

export function togglePins() {
  const cells = selected();
  return attempt("api/edit", () => ({
    edit: { kind: "pin", slots: slotsOf(cells), pinned: wouldPin(afresh(cells)) },
  }));
}

/** Move the tour of the slot `source` to a place in the roster, and follow it there. */
export async function moveTour(source, place) {
  const target = store.month.slotAt(selection.rows[place.row], place.day);
  if (await edit({ kind: "move", source: slotOf(source), target: slotOf(target) })) moveTo(place);
}

let clipboard = null;

export function pickUp(cutting) {
  const { slot } = current();
  if (!slot.tour) return;
  clipboard = { slot, cutting };
  toast(_("Go to the new day and press Ctrl+V."));
}

export function putDown() {
  if (!clipboard) return;
  const { slot, cutting } = clipboard;
  if (!cutting) return putTours(slot.tour.duty_type, slot.tour.sections);
  clipboard = null;
  return moveTour(slot, selection.cursor);
}

/** The day that a typed number means: the one with that day of the month nearest to the cursor. */
export function dayNamed(text) {
  const distance = (day) => Math.abs(day - selection.cursor.day);
  const fitting = store.month.days.flatMap(({ date }, day) =>
    Number(date.slice(8)) === Number(text) ? [day] : [],
  );
  return fitting.sort((a, b) => distance(a) - distance(b))[0];
}

export function askWhereTo() {
  const { slot } = current();
  if (!slot.tour) return;
  const day = h("input", { inputmode: "numeric", required: true, autocomplete: "off" });
  dialog(_("Move the tour"), labelled(_("To which day of the month?"), day), {
    buttons: [choice(_("Move"))],
    submit() {
      const target = dayNamed(day.value);
      if (target === undefined) throw new Error(_("The month has no such day."));
      moveTour(slot, { row: selection.cursor.row, day: target });
    },
  });
}

function askForEntry(title, kind, key, values) {
  const days = selectedDays();
  const { who, when } = selectionText();
  const undated = fieldAt("inspectors", key).fields.filter((field) => field.kind !== "date");
  const control = recordControl(
    undated.filter((field) => field.kind !== "ids"),
    values,
  );
  dialog(title, [h("p", { class: "hint" }, `${who} · ${when}`), control.element], {
    buttons: [choice(_("Enter"))],
    submit: () => change("api/edit", { edit: { kind, ...days, entry: control.read() } }),
  });
}

export const askForFixed = () =>
  askForEntry(_("Absence or other work"), "fixed", "fixed", { kind: "duty" });

// A wish that costs as much as a tour earns is kept unless the rules need that day.
export const askForWish = () =>
  askForEntry(_("Wish for a free day"), "wish", "wishes", {
    cost: store.month.mean_profit || 1000,
  });
