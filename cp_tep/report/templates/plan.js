"use strict";
// The page is complete without this script, which adds the filter, the tip and the arrow keys.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const [roster, tip, find, routes, shown] = ["roster", "tip", "find", "routes", "shown"].map(
  (id) => document.getElementById(id),
);
const grids = all(".grid");
const CELL = ".grid td, .grid tbody .who";

function filter() {
  const wanted = find.value.trim().toLowerCase();
  const marks = all("[data-only]:checked").map((box) => box.dataset.only);
  const rows = all("tbody tr", grids[0]);
  const fits = (row) =>
    marks.every((mark) => mark in row.dataset) &&
    `${row.cells[0].textContent} ${row.cells[1].textContent}`.toLowerCase().includes(wanted);
  const ids = new Set(rows.filter(fits).map((row) => row.dataset.id));
  for (const row of all("tr[data-id]")) row.hidden = !ids.has(row.dataset.id);
  shown.textContent = ids.size < rows.length ? shown.dataset.text.replace("#", ids.size) : "";
  for (const grid of grids) makeTabStop(grid, grid.querySelector("tr[data-id]:not([hidden]) td"));
}

// One stop for a whole grid: nobody tabs through 13,000 cells.
function makeTabStop(grid, cell) {
  grid.querySelector("[tabindex]")?.removeAttribute("tabindex");
  if (cell) cell.tabIndex = 0;
}

function focusOn(cell) {
  if (!cell?.matches(CELL)) return;
  const grid = cell.closest("table");
  const before = grid.querySelector("[tabindex]");
  cell.tabIndex = 0;
  cell.focus();
  if (before !== cell) before?.removeAttribute("tabindex");
}

function showTip(cell) {
  all("[aria-describedby]").forEach((other) => other.removeAttribute("aria-describedby"));
  tip.hidden = !cell;
  if (!cell) return;
  if (cell.title) {
    cell.dataset.tip = cell.title.trim();
    cell.removeAttribute("title");
  }
  const day = cell.closest("table").rows[0].cells[cell.cellIndex].abbr;
  const heading = [cell.parentElement.cells[0].textContent, day].filter(Boolean).join(" · ");
  tip.textContent = `${heading}\n${cell.dataset.tip ?? (day ? tip.dataset.free : "")}`.trim();
  cell.setAttribute("aria-describedby", "tip");
  tip.style.left = "0";
  const at = cell.getBoundingClientRect();
  const fitsBelow = at.bottom + tip.offsetHeight + 12 < innerHeight;
  tip.style.left = `${Math.max(4, Math.min(at.left, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${fitsBelow ? at.bottom + 6 : Math.max(0, at.top - tip.offsetHeight - 6)}px`;
}

function neighbour(cell, key) {
  const days = all("td", cell.parentElement);
  const rows = all("tr[data-id]:not([hidden])", cell.closest("table"));
  const below = (steps) => rows[rows.indexOf(cell.parentElement) + steps]?.cells[cell.cellIndex];
  const index = days.indexOf(cell);
  const moves = {
    ArrowLeft: days[index - 1] ?? cell.parentElement.cells[0],
    ArrowRight: days[index + 1],
    ArrowUp: below(-1),
    ArrowDown: below(1),
    Home: days[0],
    End: days.at(-1),
  };
  return key in moves ? (moves[key] ?? cell) : null;
}

const focused = () => (document.activeElement.matches(CELL) ? document.activeElement : null);
roster.addEventListener("mouseover", (event) => showTip(event.target.closest(CELL)));
roster.addEventListener("mouseleave", () => showTip(null));
roster.addEventListener("focusin", () => showTip(focused()));
roster.addEventListener("focusout", () => showTip(null));
roster.addEventListener("click", (event) => focusOn(event.target.closest(CELL)));
roster.addEventListener("keydown", (event) => {
  if (event.key === "Escape") showTip(null);
  const next = focused() && !event.altKey && neighbour(focused(), event.key);
  if (next) {
    event.preventDefault();
    focusOn(next);
  }
});
addEventListener("scroll", () => showTip(tip.hidden ? null : focused()), true);

function applyTools() {
  roster.classList.toggle("routes", routes.checked);
  filter();
}
const tools = document.getElementById("tools");
tools.addEventListener("input", applyTools);
tools.hidden = false;
// After a reload, a browser fills the boxes in again before this event.
addEventListener("pageshow", applyTools);
