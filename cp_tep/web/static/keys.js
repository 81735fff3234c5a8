// The keyboard. One table says what each key does, and the help is made from it.
import * as actions from "./actions.js";
import { askForDuty } from "./crews.js";
import { dialog } from "./dialog.js";
import { h } from "./dom.js";
import { cursorIsInView, grid, revealCursor, rowsInView } from "./grid.js";
import { askForCover, findSwaps } from "./planning.js";
import { redo, save, undo } from "./saving.js";
import { current, moveTo, selection } from "./selection.js";
import { store } from "./store.js";
import { _ } from "./words.js";

const focusOn = (selector) => document.querySelector(selector)?.focus();

/** Each has the keys as they are pressed, what they do in words, and the function. */
const IN_GRID = [
  ["M", _("Move the tour to a day that you type"), actions.askWhereTo],
  ["Ctrl+X", _("Pick the tour up"), () => actions.pickUp(true)],
  ["Ctrl+C", _("Copy the tour"), () => actions.pickUp(false)],
  ["Ctrl+V", _("Put it down"), actions.putDown],
  ["J", _("Put on a tour, or take off"), askForDuty],
  ["P", _("Pin or unpin"), actions.togglePins],
  ["Delete Backspace", _("Clear the duty, or else the entry"), actions.clear],
  ["L", _("Leave"), () => actions.enterFixed("leave")],
  ["S", _("Sick"), () => actions.enterFixed("sick")],
  ["O", _("Day off"), () => actions.enterFixed("off")],
  ["W", _("Wish"), actions.askForWish],
  ["E", _("Absence or other work"), actions.askForFixed],
  ["R", _("Report sick and find cover"), askForCover],
  ["T", _("Find swaps that free the day"), findSwaps],
  ["Enter", _("Go to the panel; Esc leads back"), () => focusOn("#panel select")],
];

const ANYWHERE = [
  ["Ctrl+Z", _("Undo"), undo],
  ["Ctrl+Y Ctrl+Shift+Z", _("Redo"), redo],
  ["Ctrl+S", _("Save"), save],
  ["/", _("Search"), () => focusOn("#view [type=search]")],
  ["?", _("Keys"), showKeys],
];

const KEY_NAMES = { Ctrl: _("Ctrl"), Shift: _("Shift"), Delete: _("Del") };
const keyText = (keys) =>
  keys
    .split(" ")[0]
    .split("+")
    .map((key) => KEY_NAMES[key] ?? key)
    .join("+");

export function showKeys() {
  const rows = [
    ["← ↑ → ↓", _("Go to another day or inspector")],
    [`${KEY_NAMES.Shift}+← ↑ → ↓`, _("Select several")],
    ["1 … 9", _("Give the tour that duty type of the legend")],
    ...[...IN_GRID, ...ANYWHERE].map(([keys, text]) => [keyText(keys), text]),
  ];
  const list = rows.map(([keys, text]) =>
    h("div", {}, h("dt", {}, h("kbd", {}, keys)), h("dd", {}, text)),
  );
  dialog(_("Keys"), h("dl", { class: "keys" }, list), { wide: true });
}

function pressed(event) {
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  return event.ctrlKey || event.metaKey ? `Ctrl+${event.shiftKey ? "Shift+" : ""}${key}` : key;
}

const bound = (table, event) =>
  table.find(([keys]) => keys.split(" ").includes(pressed(event)))?.[2];

function destination({ key, ctrlKey }) {
  const { row, day } = selection.cursor;
  return {
    ArrowLeft: { row, day: day - 1 },
    ArrowRight: { row, day: day + 1 },
    ArrowUp: { row: row - 1, day },
    ArrowDown: { row: row + 1, day },
    PageUp: { row: row - rowsInView(), day },
    PageDown: { row: row + rowsInView(), day },
    Home: { row: ctrlKey ? 0 : row, day: 0 },
    End: { row: ctrlKey ? Infinity : row, day: Infinity },
  }[key];
}

function gridAction(event) {
  if (!current()) return null;
  const place = destination(event);
  if (place) return () => moveTo(place, event.shiftKey);
  const look = store.month.duty_types[Number(pressed(event)) - 1];
  const act = look ? () => actions.putTours(look.id) : bound(IN_GRID, event);
  // A key never changes a cell that cannot be seen. It brings the cell into view instead.
  return act && (cursorIsInView() ? act : revealCursor);
}

function onKey(event) {
  if (!event.key || event.altKey || !store.month || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape") grid.focus();
  // A text box keeps its characters and its own undo.
  if (event.target.matches("input:not([type=checkbox]), textarea") && pressed(event) !== "Ctrl+S")
    return;
  const act = (event.target === grid && gridAction(event)) || bound(ANYWHERE, event);
  if (!act) return;
  event.preventDefault();
  act();
}

export const watchKeys = () => addEventListener("keydown", onKey);
