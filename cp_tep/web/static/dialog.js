// Modal dialogs, and forms that show why the server refused them.
import { button, find, h, refill } from "./dom.js";
import { _ } from "./words.js";

/** A form whose `submit` may throw: it then stays as it is, with the faults above its buttons. */
export function form(body, buttons, submit) {
  const faults = h("div", { class: "faults", role: "alert" });
  let sending = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (sending) return;
    sending = true;
    try {
      await submit(event.submitter?.value);
      refill(faults);
    } catch (error) {
      refill(
        faults,
        (error.faults ?? [error.message]).map((fault) => h("p", {}, fault)),
      );
    }
    sending = false;
  }
  return h(
    "form",
    { onsubmit },
    h("div", { class: "body" }, body),
    faults,
    h("footer", {}, buttons),
  );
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
 * Show a dialog, which closes once `submit` succeeds. A `wary` one opens with the focus on Cancel.
 * @param {string} title
 * @param {unknown} body
 * @param {{buttons?: unknown[], submit?(value: string): unknown, wide?: boolean, wary?: boolean}} [options]
 * @returns {Promise<boolean>} whether it was submitted
 */
export function dialog(
  title,
  body,
  { buttons = [], submit = () => {}, wide = false, wary = false } = {},
) {
  const leave = button(buttons.length ? _("Cancel") : _("Close"), () => shown.close(), {
    autofocus: wary,
  });
  const content = form(body, [buttons, leave], async (value) => {
    await submit(value);
    shown.close("done");
  });
  const shown = h(
    "dialog",
    { class: wide && "wide", "aria-label": title },
    h("h2", {}, title),
    content,
  );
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

/** A question whose safe answer, Cancel, has the focus. Resolves to whether `action` was pressed. */
export const confirmed = (title, text, action) =>
  dialog(title, h("p", {}, text), { buttons: [choice(action, "", {})], wary: true });
