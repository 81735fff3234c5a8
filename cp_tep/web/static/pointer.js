// The mouse in the grid. Dragging a tour moves it, and dragging from elsewhere selects days.
// Where crews are chosen, a person is dragged by their name, or by their cell within its day.
import { moveTour } from "./actions.js";
import { dropPerson, takeOff } from "./crews.js";
import { h } from "./dom.js";
import { cellAt, grid, placeOf } from "./grid.js";
import { at, current, moveTo, selection } from "./selection.js";
import { store } from "./store.js";
import { _ } from "./words.js";

const EDGE = 24;
const FASTEST_SCROLL = 24;

/** Shown while a person's duty is carried. */
export const dropOff = h("div", { id: "drop-off", hidden: true }, _("Drop here to take off"));

/**
 * While a button is down: the cell or the person that is carried, and where the pointer is.
 * @type {{carried?: Spot, person?: Row, over?: Place, x: number, y: number, moved?: boolean} | null}
 */
let drag = null;

const under = () => document.elementFromPoint(drag.x, drag.y);
const same = (one, other) => one?.row === other.row && one?.day === other.day;

function begin(event) {
  if (event.button !== 0) return;
  const place = placeOf(event.target);
  const line = event.target.closest(".lines .person")?.parentElement;
  const point = { x: event.clientX, y: event.clientY };
  if (place) {
    moveTo(place, event.shiftKey);
    const spot = current();
    const carries = (spot.cell.duty_type || spot.cell.work) && spot.day >= store.month.recorded;
    drag = { ...point, carried: carries && !event.shiftKey ? spot : null };
  } else if (line && store.month.max_crew) {
    drag = { ...point, person: selection.rows[Number(line.dataset.row)] };
  }
  if (drag) requestAnimationFrame(scrollAtEdges);
}

function carryTo(place) {
  grid.querySelector(".drop")?.classList.remove("drop");
  const moving = drag.moved && Boolean(drag.carried || drag.person);
  drag.over = drag.carried && same(place, selection.cursor) ? null : place;
  grid.classList.toggle("carrying", moving);
  dropOff.hidden = !(moving && drag.carried && store.month.max_crew);
  if (drag.over) cellAt(place).classList.add("drop");
}

function follow() {
  const place = placeOf(under());
  if (drag.carried || drag.person) carryTo(place);
  else if (place && !same(place, selection.cursor)) moveTo(place, true);
}

function proceed(event) {
  if (!drag) return;
  const moved = drag.moved || Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > 4;
  if (!moved) return;
  Object.assign(drag, { x: event.clientX, y: event.clientY, moved });
  follow();
}

function scrollAtEdges() {
  if (!drag) return;
  const speed = (value, from, to) =>
    Math.min(Math.max(value - to + EDGE, 0), FASTEST_SCROLL) -
    Math.min(Math.max(from - value, 0), FASTEST_SCROLL);
  const { right, bottom } = grid.getBoundingClientRect();
  const corner = grid.querySelector(".head .person").getBoundingClientRect();
  const across = drag.person && drag.x < corner.right ? 0 : speed(drag.x, corner.right, right);
  if (drag.moved && under() !== dropOff) {
    grid.scrollBy(across, speed(drag.y, corner.bottom, bottom));
    follow();
  }
  requestAnimationFrame(scrollAtEdges);
}

/** @param {typeof drag} ended */
function drop({ carried, person, over }) {
  const target = at(selection.rows[over.row], over.day);
  const dragged = person ? at(person, over.day) : carried;
  if (store.month.max_crew && dragged.day === target.day) dropPerson(dragged, target);
  else if (carried.cell.duty_type) moveTour(carried, over);
}

function end(dropping) {
  if (!drag) return;
  const ended = { ...drag };
  const isOff = under() === dropOff;
  drag.moved = false;
  carryTo(null);
  drag = null;
  if (dropping && isOff) takeOff([ended.carried]);
  else if (dropping && ended.over) drop(ended);
}

export function watchPointer() {
  grid.addEventListener("pointerdown", begin);
  addEventListener("pointermove", proceed);
  addEventListener("pointerup", () => end(true));
  addEventListener("pointercancel", () => end(false));
  addEventListener("keydown", (event) => event.key === "Escape" && end(false));
}
