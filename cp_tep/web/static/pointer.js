// The mouse in the grid: dragging a tour moves it, and dragging from elsewhere selects days.
import { moveTour } from "./actions.js";
import { cellAt, grid, placeOf } from "./grid.js";
import { current, moveTo, selection } from "./selection.js";

/** While a button is down: the slot of the tour that is carried, if any, and where it is over. */
let drag = null;

const under = (event) => placeOf(document.elementFromPoint(event.clientX, event.clientY));

function begin(event) {
  const place = placeOf(event.target);
  if (!place || event.button !== 0) return;
  moveTo(place, event.shiftKey);
  const { cell, slot } = current();
  drag = { carried: cell.duty_type && !event.shiftKey ? slot : null, over: null };
}

function carryTo(place) {
  grid.querySelector(".drop")?.classList.remove("drop");
  const home = place?.row === selection.cursor.row && place?.day === selection.cursor.day;
  drag.over = home ? null : place;
  grid.classList.toggle("carrying", Boolean(drag.over));
  if (drag.over) cellAt(place).classList.add("drop");
}

function proceed(event) {
  if (!drag) return;
  const place = under(event);
  if (drag.carried) carryTo(place);
  else if (place && (place.row !== selection.cursor.row || place.day !== selection.cursor.day))
    moveTo(place, true);
}

function end(dropping) {
  if (!drag) return;
  const { carried, over } = drag;
  carryTo(null);
  drag = null;
  if (dropping && over) moveTour(carried, over);
}

export function watchPointer() {
  grid.addEventListener("pointerdown", begin);
  addEventListener("pointermove", proceed);
  addEventListener("pointerup", () => end(true));
  addEventListener("pointercancel", () => end(false));
  addEventListener("keydown", (event) => event.key === "Escape" && end(false));
}
