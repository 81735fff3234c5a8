// Zooming and panning a map by its viewBox: with the wheel, by dragging, or with three buttons.
import { button, h } from "./dom.js";
import { _ } from "./words.js";

const STEP = 1.5;
const CLOSEST = 20;

/** Marks and labels, which the map places by a transform, keep their size. @param {SVGSVGElement} map */
export function makeZoomable(map) {
  const view = map.viewBox.baseVal;
  const { x, y, width, height } = view;
  const marks = [...map.querySelectorAll("[transform]")].map((mark) => ({
    mark,
    place: mark.getAttribute("transform"),
  }));
  const pointAt = ({ clientX, clientY }) =>
    new DOMPoint(clientX, clientY).matrixTransform(map.getScreenCTM().inverse());
  function panTo(left, top) {
    view.x = Math.max(x, Math.min(left, x + width - view.width));
    view.y = Math.max(y, Math.min(top, y + height - view.height));
  }
  function zoom(factor, still = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) {
    const level = Math.max(1, Math.min((width / view.width) * factor, CLOSEST));
    const shrinking = width / level / view.width;
    Object.assign(view, { width: width / level, height: height / level });
    panTo(still.x - (still.x - view.x) * shrinking, still.y - (still.y - view.y) * shrinking);
    for (const { mark, place } of marks)
      mark.setAttribute("transform", `${place} scale(${1 / level})`);
  }
  let held = null;
  map.addEventListener("pointerdown", (event) => {
    held = pointAt(event);
    map.setPointerCapture(event.pointerId);
  });
  map.addEventListener("pointermove", (event) => {
    const point = held && event.buttons ? pointAt(event) : null;
    if (point) panTo(view.x + held.x - point.x, view.y + held.y - point.y);
  });
  function onwheel(event) {
    event.preventDefault();
    zoom(STEP ** (-Math.sign(event.deltaY) / 2), pointAt(event));
  }
  map.addEventListener("wheel", onwheel, { passive: false });
  const tools = [
    button("+", () => zoom(STEP), { class: "icon", "aria-label": _("Zoom in") }),
    button("−", () => zoom(1 / STEP), { class: "icon", "aria-label": _("Zoom out") }),
    button(_("Whole map"), () => zoom(0)),
  ];
  map.before(h("div", { class: "buttons" }, tools));
}
