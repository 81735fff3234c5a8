// The language: messages from the desk's catalogue, and numbers as it writes them.
const chosen = new URLSearchParams(location.search).get("language") ?? "";

/** The catalogue, the forms' fields and the list of downloads. */
export const words = await (
  await fetch(`api/words?${new URLSearchParams({ language: chosen })}`)
).json();
export const language = words.language;

const messages = new Map(Object.entries(words.messages));
const filled = (text, values) => text.replace(/\{(\w+)\}/g, (whole, key) => values[key] ?? whole);

export const _ = (text, values = {}) => filled(messages.get(text)?.[0] ?? text, values);

export const ngettext = (singular, plural, n, values = {}) =>
  filled((messages.get(singular) ?? [singular, plural])[n === 1 ? 0 : 1], {
    n: number(n),
    ...values,
  });

export const number = (value, options = {}) =>
  value == null ? "–" : value.toLocaleString(language, { maximumFractionDigits: 2, ...options });

export const signed = (value) => number(value, { signDisplay: "exceptZero" }).replace("-", "−");

export const percent = (share) =>
  share == null ? "–" : `${number(100 * share, { minimumFractionDigits: 2 })}\u00a0%`;
