// The rows that the filter leaves, and the block of cells that is selected among them.
import { on, store, tell } from "./store.js";

/**
 * `cursor` and `anchor` are the block's corners.
 * @type {{rows: Row[], cursor: Place, anchor: Place}}
 */
export const selection = { rows: [], cursor: { row: 0, day: 0 }, anchor: { row: 0, day: 0 } };
export const filter = { text: "", only: "" };

export const isBroken = (row) => row.broken.length > 0 || row.cells.some((cell) => cell.broken);
export const fullName = (row) => (row.name ? `${row.id} ${row.name}` : row.id);

const MARKS = {
  "": () => true,
  broken: isBroken,
  changed: (row) => row.cells.some((cell) => cell.was),
};
const within = (value, length) => Math.max(0, Math.min(value, length - 1));

const inside = ({ row, day }) => ({
  row: within(row, selection.rows.length),
  day: within(day, store.month.days.length),
});

/** Text for comparing: Müller, Mueller and muller are the same, and so are Weiß and weiss. */
const folded = (text) =>
  text
    .toLowerCase()
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .replaceAll("ß", "ss")
    .replace(/([aou])e/g, "$1");

/** A test of whether a text holds each word of a search, in any order. */
export function matcher(search) {
  const wanted = folded(search).split(/[\s,]+/);
  return (text) => wanted.every((word) => folded(text).includes(word));
}

/**
 * Apply the filter. The corners stay with their inspectors. Unless the filter `isNew`, so do the
 * rows, since one that went when it was mended would leave the cursor on somebody else.
 */
export function refilter(isNew = false) {
  const before = selection.rows;
  const shown = new Set(isNew || !store.previous ? [] : before.map((row) => row.id));
  const matches = matcher(filter.text);
  selection.rows = store.month.rows.filter(
    (row) =>
      shown.has(row.id) || (MARKS[filter.only](row) && matches(`${fullName(row)} ${row.group}`)),
  );
  for (const corner of ["cursor", "anchor"]) {
    const { row, day } = selection[corner];
    const index = selection.rows.findIndex((each) => each.id === before[row]?.id);
    selection[corner] = inside({ row: index < 0 ? row : index, day });
  }
}

/** @param {Place} place */
export function moveTo(place, extend = false) {
  selection.cursor = inside(place);
  if (!extend) selection.anchor = selection.cursor;
  tell("selection");
}

/** The selected block: its first and last row and day. */
export function block() {
  const { cursor, anchor } = selection;
  const [top, bottom] = [cursor.row, anchor.row].sort((a, b) => a - b);
  const [left, right] = [cursor.day, anchor.day].sort((a, b) => a - b);
  return { top, bottom, left, right };
}

/** Each selected cell with its row and day, and the group's slot that it belongs to. */
export function selected() {
  const { top, bottom, left, right } = block();
  return selection.rows
    .slice(top, bottom + 1)
    .flatMap((row) =>
      row.cells.slice(left, right + 1).map((_cell, offset) => at(row, left + offset)),
    );
}

/** @param {Row} row @param {number} day @returns {Spot} */
export const at = (row, day) => ({
  row,
  day,
  cell: row.cells[day],
  slot: store.month.slotAt(row, day),
});

/** The cell under the cursor, or nothing if the filter leaves no row. */
export function current() {
  const row = selection.rows[selection.cursor.row];
  return row && at(row, selection.cursor.day);
}

on("month", refilter);
