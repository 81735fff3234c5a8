// Building elements. Text only ever becomes a text node, so users' text stays text.
import { _ } from "./words.js";

/**
 * An element. `onclick` and the like add listeners; false and null are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} [attributes]
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** Replace the children, and give the focus back to the one with the same id. */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus();
}

/** @returns {HTMLElement | null} */
export const find = (selector, parent = document.body) => parent.querySelector(selector);

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

export const hint = (text) => h("p", { class: "hint" }, text);

export function tableOf(titles, rows, kind = "") {
  const head = titles.map((title) => h("th", { scope: "col" }, title));
  return h(
    "table",
    { class: `entries ${kind}` },
    h("thead", {}, h("tr", {}, head)),
    h("tbody", {}, rows),
  );
}

export const labelled = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

/** A checkbox in a line of its own. */
export const ticked = (box, label) => h("div", { class: "boxes" }, h("label", {}, box, label));

/** `choices` are pairs of a value and its label. */
export const select = (choices, chosen, attributes = {}) =>
  h(
    "select",
    attributes,
    choices.map(([value, label]) => h("option", { value, selected: value === chosen }, label)),
  );

/**
 * A passing message. One with an `action`, or a bad one, `stays` until the next change.
 * @param {string} text
 * @param {{action?: false | {label: string, run(): unknown}, bad?: boolean, stays?: boolean}} [options]
 */
export function toast(text, { action, bad = false, stays = false } = {}) {
  const shown = h("div", { class: bad ? "toast fault" : "toast" }, h("span", {}, text));
  function act() {
    shown.remove();
    if (action) action.run();
  }
  if (action) shown.append(button(action.label, act));
  shown.append(button("×", () => shown.remove(), { class: "quiet", "aria-label": _("Close") }));
  document.getElementById("toasts").replaceChildren(shown);
  if (!action && !bad && !stays) setTimeout(() => shown.remove(), 6000);
}

export const dismissToast = () => find("#toasts").replaceChildren();

export const card = (title, content) =>
  h("section", { class: "card" }, h("h2", {}, title), content);

export const complain = (error) => toast(error.message, { bad: true });
