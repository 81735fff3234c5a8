// The grid of inspectors and days. Only the rows in view exist, so 440 scroll like 20.
import { h, refill } from "./dom.js";
import { block, fullName, selection } from "./selection.js";
import { on, store } from "./store.js";
import { _ } from "./words.js";

const ROW_HEIGHT = 30;
const SPARE_ROWS = 8;

const head = h("div", { class: "line head", role: "row", "aria-rowindex": 1 });
const corner = h("div", { class: "person", role: "columnheader" });
const body = h("div", { class: "lines", role: "rowgroup" });

/** It keeps the focus itself, and names the cell under the cursor to screen readers. */
export const grid = h(
  "div",
  {
    id: "grid",
    role: "grid",
    tabindex: 0,
    "aria-label": _("Roster"),
    "aria-multiselectable": "true",
    onscroll: showRows,
  },
  head,
  body,
);
grid.style.setProperty("--row", `${ROW_HEIGHT}px`);

/** The rows that are drawn, by their index. */
const drawn = new Map();

/** For a button: `act` after the focus is back in the grid, where the next key belongs. */
export const inGrid = (act) => () => {
  grid.focus();
  act();
};

export const rowsInView = () => Math.max(1, Math.floor(grid.clientHeight / ROW_HEIGHT) - 2);
export const cellAt = ({ row, day }) => drawn.get(row)?.children[day + 1];

/** The row and day of the cell that holds an element. */
export function placeOf(element) {
  const cell = element?.closest("#grid [data-day]");
  return cell && { row: Number(cell.parentElement.dataset.row), day: Number(cell.dataset.day) };
}

export function paint(element, look) {
  element.style.setProperty("--fill", look.fill);
  element.style.color = look.ink;
  return element;
}

/** What each drawn row was made from. An edit changes few rows, and the others stay as they are. */
const sources = new WeakMap();

const opensGroup = (index) => selection.rows[index - 1]?.group !== selection.rows[index]?.group;

function sourceOf(index) {
  const { days, first_open, recorded, duty_types, tour_count } = store.month;
  const row = selection.rows[index];
  const pins = row?.cells.map((_cell, day) => store.month.slotAt(row, day).pinned);
  return JSON.stringify([
    row,
    opensGroup(index),
    pins,
    days,
    first_open,
    recorded,
    duty_types,
    tour_count > 0,
  ]);
}

function dropRows(unwanted) {
  for (const [index, line] of drawn) {
    if (!unwanted(index, line)) continue;
    line.remove();
    drawn.delete(index);
  }
}

export function redraw() {
  const { days } = store.month;
  grid.style.setProperty("--days", String(days.length));
  grid.classList.toggle("chosen-crews", Boolean(store.month.max_crew));
  grid.setAttribute("aria-rowcount", String(selection.rows.length + 1));
  refill(head, corner, days.map(dayHeading));
  body.style.height = `${selection.rows.length * ROW_HEIGHT}px`;
  dropRows((index, line) => sources.get(line) !== sourceOf(index));
  showRows();
}

function dayClasses(day) {
  const { days, first_open } = store.month;
  return [days[day].free && "weekend", day > 0 && day === first_open && "first-open"];
}

const classes = (...names) => names.flat().filter(Boolean).join(" ");

function dayHeading({ date, weekday, text, holiday }, day) {
  const attributes = { class: classes(dayClasses(day)), role: "columnheader", title: text };
  return h("div", attributes, h("small", {}, weekday, holiday && "*"), Number(date.slice(8)));
}

function showRows() {
  const first = Math.max(0, Math.floor(grid.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
  const end = Math.min(selection.rows.length, first + rowsInView() + 2 * SPARE_ROWS + 2);
  dropRows((index) => index < first || index >= end);
  let next = null;
  for (let index = end - 1; index >= first; index--) {
    if (!drawn.has(index)) drawn.set(index, body.insertBefore(rowElement(index), next));
    next = drawn.get(index);
  }
  markSelection();
}

function rowElement(index) {
  const row = selection.rows[index];
  const broken = store.month.tour_count > 0 && row.broken.length > 0;
  const person = h(
    "div",
    {
      class: classes("person", broken && "bad"),
      role: "rowheader",
      title: [fullName(row), ...row.broken].join("\n"),
    },
    h("b", {}, broken && "! ", row.id),
    h("span", {}, row.name),
    h("small", {}, row.group),
  );
  const attributes = {
    role: "row",
    "aria-rowindex": index + 2,
    "data-row": index,
    "data-id": row.id,
  };
  const line = h(
    "div",
    { class: classes("line", opensGroup(index) && "opens"), ...attributes },
    person,
  );
  line.append(...row.cells.map((cell, day) => cellElement(row, index, cell, day)));
  line.style.top = `${index * ROW_HEIGHT}px`;
  sources.set(line, sourceOf(index));
  return line;
}

/** @param {Row} row @param {number} index @param {Cell} cell @param {number} day */
function cellElement(row, index, cell, day) {
  const { month } = store;
  const pinned = (cell.duty_type || !cell.sign) && month.slotAt(row, day).pinned;
  const lines = [
    `${fullName(row)} · ${month.days[day].text}`,
    ...(cell.details ?? []),
    ...(cell.wishes ?? []),
    pinned && _("Pinned"),
    cell.was && _("Before: {tour}", { tour: cell.was }),
    ...(cell.broken ?? []).map((message) => `! ${message}`),
  ];
  const long = `${cell.label ?? ""}${cell.broken ? "!" : ""}`.length > 3;
  const marks = [
    long && "long",
    cell.was && "changed",
    pinned && "pinned",
    cell.wishes && "wished",
    cell.group && "lent",
    day < month.recorded && "recorded",
  ];
  const element = h(
    "div",
    {
      id: `cell-${index}-${day}`,
      class: classes("cell", cell.duty_type && "tour", dayClasses(day), cell.css, marks),
      role: "gridcell",
      title: lines.filter(Boolean).join("\n"),
      "data-day": day,
    },
    h("span", {}, cell.label, cell.broken && "!"),
  );
  return cell.duty_type ? paint(element, month.looks.get(cell.duty_type)) : element;
}

function markSelection() {
  const { top, bottom, left, right } = block();
  for (const cell of body.querySelectorAll("[aria-selected]")) {
    cell.removeAttribute("aria-selected");
    cell.classList.remove("cursor");
  }
  for (const row of drawn.keys()) {
    if (row < top || row > bottom) continue;
    for (let day = left; day <= right; day++)
      cellAt({ row, day }).setAttribute("aria-selected", "true");
  }
  const { month } = store.month.days[selection.cursor.day];
  if (corner.textContent !== month) corner.textContent = month;
  const cursor = cellAt(selection.cursor);
  cursor?.classList.add("cursor");
  body.querySelector(".here")?.classList.remove("here");
  cursor?.parentElement.firstChild.classList.add("here");
  grid.setAttribute("aria-activedescendant", cursor?.id ?? "");
}

export function cursorIsInView() {
  const cell = cellAt(selection.cursor)?.getBoundingClientRect();
  const [frame, covered] = [grid, corner].map((each) => each.getBoundingClientRect());
  const down = cell && cell.bottom > covered.bottom && cell.top < frame.bottom;
  return down && cell.right > covered.right && cell.left < frame.right;
}

export function revealCursor() {
  const top = selection.cursor.row * ROW_HEIGHT;
  const room = grid.clientHeight - head.offsetHeight - ROW_HEIGHT;
  grid.scrollTop = Math.max(Math.min(grid.scrollTop, top), top - room);
  showRows();
  cellAt(selection.cursor)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

on("month", redraw);
on("selection", revealCursor);
new ResizeObserver(() => store.month && showRows()).observe(grid);
