// Modal dialogs, and forms that show each fault at its field.
import { button, find, h, refill } from "./dom.js";
import { _ } from "./words.js";

/** A fault that the page itself finds in what was typed into `input`. */
export class FieldError extends Error {
  constructor(input, message) {
    super(message);
    this.input = input;
  }
}

let marks = 0;

/** @param {HTMLElement} input */
function mark(input, message) {
  const note = h("small", { id: `fault-${++marks}`, class: "field-fault", role: "alert" }, message);
  (input.closest(".field") ?? input.parentElement).append(note);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-errormessage", note.id);
  for (let part = input.closest("details"); part; part = part.parentElement.closest("details"))
    part.open = true;
}

/** @param {HTMLFormElement} shown */
function unmark(shown) {
  for (const note of shown.querySelectorAll(".field-fault")) note.remove();
  for (const input of shown.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-errormessage");
  }
}

/** The faults of an error, each with the input that it belongs to, if `locate` finds one. */
function placed(error, locate) {
  if (error instanceof FieldError) return [{ input: error.input, text: error.message }];
  return (error.faults ?? [error.message]).map((text, index) => {
    const place = error.places?.[index];
    const input = place && locate(place.path);
    return { input, text: input ? place.message : text };
  });
}

/** @param {HTMLFormElement} shown */
function requireComplete(shown) {
  const input = [...shown.querySelectorAll("input")].find((each) => !each.validity.valid);
  if (!input) return;
  const missing = input.type === "radio" ? _("Choose one.") : _("Fill this in.");
  throw new FieldError(input, input.validity.badInput ? _("This date is not complete.") : missing);
}

/**
 * A form whose `submit` may throw. It then stays as it is, and the first fault takes the focus.
 * @param {(value: string) => unknown} submit
 * @param {(path: any[]) => HTMLElement | undefined} [locate] finds the input of a fault's place
 */
export function form(body, buttons, submit, locate = () => undefined) {
  const general = h("div", { class: "faults", role: "alert", tabindex: -1 });
  let sending = false;
  function show(faults) {
    for (const { input, text } of faults) if (input) mark(input, text);
    refill(
      general,
      faults.map(({ input, text }) => !input && h("p", {}, text)),
    );
    if (!faults.length) return;
    const first = find("[aria-invalid]", shown) ?? general;
    first.focus();
    first.scrollIntoView({ block: "center" });
  }
  async function onsubmit(event) {
    event.preventDefault();
    if (sending) return;
    sending = true;
    shown.setAttribute("aria-busy", "true");
    unmark(shown);
    try {
      if (!event.submitter?.formNoValidate) requireComplete(shown);
      await submit(event.submitter?.value);
      show([]);
    } catch (error) {
      show(placed(error, locate));
    }
    sending = false;
    shown.removeAttribute("aria-busy");
  }
  const parts = [h("div", { class: "body" }, body), general, h("footer", {}, buttons)];
  const shown = h("form", { onsubmit, novalidate: true }, parts);
  return shown;
}

/**
 * A button that submits its form with `value`. The first one is what Enter presses.
 * @param {string} label
 * @param {string | number} [value]
 * @param {Attributes} [attributes]
 */
export const choice = (label, value = "", attributes = { class: "primary" }) =>
  h("button", { value, ...attributes }, label);

/**
 * Show a dialog, which closes once `submit` succeeds, unless that gives false.
 *
 * A `wary` one opens with the focus on its title, so that a stray Enter does nothing.
 * @param {string} title
 * @param {unknown} body
 * @param {DialogOptions} [options]
 * @returns {Promise<boolean>} whether it was submitted
 */
export function dialog(title, body, options = {}) {
  const { buttons = [], submit = () => {}, locate, wide = false, wary = false } = options;
  const leaving = options.leaving ?? (buttons.length ? _("Cancel") : _("Close"));
  async function send(value) {
    if ((await submit(value)) !== false) shown.close("done");
  }
  const content = form(body, [buttons, button(leaving, () => shown.close())], send, locate);
  const heading = h("h2", { tabindex: -1, autofocus: wary }, title);
  const shown = h("dialog", { class: wide && "wide", "aria-label": title }, heading, content);
  content.addEventListener("input", ({ target }) => {
    if (target instanceof Element && target.closest(".fields")) shown.dataset.typed = "yes";
  });
  // A browser lets a page refuse only every other `cancel`, but every key.
  shown.addEventListener("keydown", async (event) => {
    if (event.key !== "Escape" || !shown.dataset.typed) return;
    event.preventDefault();
    if (await discards()) shown.close();
  });
  document.body.append(shown);
  shown.showModal();
  // Left to itself, a browser would focus a body that scrolls.
  (find("[autofocus]", shown) ?? find("input, select, button", shown)).focus();
  return new Promise((resolve) =>
    shown.addEventListener("close", () => {
      shown.remove();
      resolve(shown.returnValue === "done");
    }),
  );
}

/** A question. Resolves to whether the button `answer` was pressed. */
export const confirmed = (title, text, answer, leaving = _("Cancel")) =>
  dialog(title, h("p", {}, text), { buttons: [choice(answer, "", {})], wary: true, leaving });

export const discards = () =>
  confirmed(
    _("Discard what you typed?"),
    _("It has not been applied yet."),
    _("Discard"),
    _("Go on editing"),
  );
