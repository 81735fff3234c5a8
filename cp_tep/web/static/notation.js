// How a value stands in a text box, and how it is read from there.
import { _, language } from "./words.js";

const numberText = (value) =>
  value.toLocaleString(language, { useGrouping: false, maximumFractionDigits: 12 });

/** Either decimal mark is read, but a mark that may part the thousands is asked about. */
function readNumber(text) {
  const foreign = language === "de" ? "." : ",";
  const [whole, fraction = ""] = text.split(foreign);
  const doubtful = fraction.length === 3 && Number(whole) !== 0;
  const value = Number(text.replace(",", "."));
  if (Number.isFinite(value) && !doubtful) return value;
  const example = numberText(1250.5);
  throw new Error(_("Write {text} as a plain number, like {example}.", { text, example }));
}

/** 22:30, 22.30, 2230 and 22.30 Uhr are one time. Anything else is for the server to refuse. */
function readTime(text) {
  const [, hours, minutes = "00"] = /^(\d\d?)(?:[:.]?(\d\d))?\s*(?:uhr|h)?$/i.exec(text) ?? [];
  return hours ? `${hours.padStart(2, "0")}:${minutes}` : text;
}

const PLAIN = {
  text: { write: String, read: String },
  date: { write: String, read: String },
  time: { write: String, read: readTime },
  number: { write: numberText, read: readNumber },
  numbers: {
    write: (values) => values.map(numberText).join(" "),
    read: (text) => text.split(" ").filter(Boolean).map(readNumber),
  },
};

/** Commas part a list, unless its values may hold commas themselves: then semicolons do. */
export function joined(texts) {
  if (!texts.some((text) => text.includes(","))) return texts.join(", ");
  return texts.length > 1 ? texts.join("; ") : `${texts[0]};`;
}

export function split(text, numeric) {
  const comma = numeric ? ", " : ",";
  return text
    .split(text.includes(";") ? ";" : comma)
    .map((part) => part.trim())
    .filter(Boolean);
}

const listOf = ({ write, read }, orOne) => ({
  write: (values) => joined([values].flat().map(write)),
  read(text, field) {
    const parts = split(text, field.of?.startsWith("number"));
    const values = parts.map((part) => read(part));
    return orOne && values.length === 1 ? values[0] : values;
  },
});

export const notation = (field) =>
  PLAIN[field.kind] ?? listOf(PLAIN[field.of ?? "text"], field.or_one);

/** A value in words, for a table or a placeholder. */
export function valueText(field, value) {
  if (value == null) return "";
  if (field.kind === "flag") return value ? "✓" : "";
  if (field.kind === "records") return String(value.length);
  if (field.kind === "record") return "✓";
  if (field.kind === "mapping") return String(Object.keys(value).length || "");
  if (typeof value === "string" && field.words) return new Map(field.words).get(value);
  if (field.choices)
    return [value]
      .flat()
      .map((name) => new Map(field.choices).get(name))
      .join(" ");
  return notation(field).write(value);
}
