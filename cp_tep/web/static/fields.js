// A control for each kind of field that web/forms.py describes.
import { FieldError } from "./dialog.js";
import { button, find, h, select, ticked } from "./dom.js";
import { joined, notation, split, valueText } from "./notation.js";
import { store } from "./store.js";
import { fileInput } from "./uploads.js";
import { _, words } from "./words.js";

/** The field at a path of keys. @returns {Field} */
export const fieldAt = (...keys) =>
  keys.reduce((parent, key) => parent.fields.find((field) => field.key === key), words);

function idsOf(tables) {
  const { areas, section_names, looks, rows, depots, other_work } = store.month;
  const inspectors = new Map(rows.map((row) => [row.id, row.name]));
  const known = {
    groups: areas,
    sections: section_names,
    duty_types: looks,
    inspectors,
    depots,
    other_work,
  };
  return tables.flatMap((table) => [...known[table].keys()]);
}

/** @param {Field} field */
function textControl(field, value) {
  const { write, read } = notation(field);
  const element = h("input", {
    type: field.kind === "date" && "date",
    value: value != null && write(value),
    placeholder: valueText(field, field.default) || (field.kind === "time" && "HH:MM"),
    required: field.required,
    autocomplete: "off",
  });
  function typed() {
    try {
      return element.value.trim() ? read(element.value.trim(), field) : undefined;
    } catch (error) {
      throw new FieldError(element, error.message);
    }
  }
  return { element, read: () => (element.value === element.defaultValue ? value : typed()) };
}

/** One of some words, or a number. @param {Field} field */
function wordsControl(field, value) {
  const isNumber = typeof value === "number";
  const number = textControl(
    { key: field.key, label: field.label, kind: "number" },
    isNumber ? value : undefined,
  );
  const words = select([...field.words, ["", _("A number")]], isNumber ? "" : (value ?? "normal"));
  function onchange() {
    number.element.hidden = words.value !== "";
  }
  words.addEventListener("change", onchange);
  words.setAttribute("aria-label", field.label);
  onchange();
  const element = h("span", { class: "joined" }, words, number.element);
  return { element, read: () => words.value || number.read() };
}

/** A number for each id, such as the minutes of travel to each section. @param {Field} field */
function mappingControl(field, value) {
  const fields = idsOf(field.refers_to).map((id) => ({ key: id, label: id, kind: "number" }));
  return partControl({ ...field, fields }, value);
}

/** Ids in their order, which are typed or added from a list. */
function idsControl(field, value) {
  const { element: box, read } = textControl(field, value);
  function onchange() {
    box.value = joined([...split(box.value), adder.value]);
    adder.value = "";
  }
  const choices = [["", "+"], ...idsOf(field.refers_to).map((id) => [id, id])];
  const adder = select(choices, "", {
    class: "adder",
    tabindex: -1,
    "aria-label": _("Add"),
    onchange,
  });
  return { element: h("span", { class: "joined" }, box, adder), read };
}

function choiceControl(field, value) {
  const choices = field.choices ?? idsOf(field.refers_to).map((id) => [id, id]);
  const gone = value && !choices.some(([name]) => name === value) ? [[value, value]] : [];
  const element = select(
    [...(field.required ? [] : [["", "–"]]), ...choices, ...gone],
    value ?? "",
  );
  return { element, read: () => element.value || undefined };
}

const checkbox = (checked, value) => h("input", { type: "checkbox", checked, value });
const untouched = (box) => box.checked === box.defaultChecked;

function choicesControl(field, value) {
  const boxes = field.choices.map(([name]) =>
    checkbox((value ?? field.default ?? []).includes(name), name),
  );
  const labels = boxes.map((box, index) => h("label", {}, box, field.choices[index][1]));
  const read = () =>
    boxes.every(untouched) ? value : boxes.filter((box) => box.checked).map((box) => box.value);
  return { element: h("span", { class: "boxes", role: "group" }, labels), read };
}

function flagControl(field, value) {
  const element = checkbox(value ?? field.default);
  return { element, read: () => (untouched(element) ? value : element.checked) };
}

/** A record that may be missing. Its required fields are so only once it has any value. */
export function partControl(field, value) {
  const control = recordControl(
    field.fields.map((each) => ({ ...each, required: false })),
    value ?? {},
  );
  if (!field.switch) return { ...control, read: () => orNothing(control.read()) };
  const used = checkbox(value != null);
  control.element.addEventListener("input", () => {
    used.checked = true;
  });
  const element = h("div", { class: "body" }, ticked(used, field.switch), control.element);
  return { ...control, element, read: () => (used.checked ? control.read() : undefined) };
}

const orNothing = (record) => (Object.keys(record).length ? record : undefined);

function recordsControl(field, value) {
  const shown = value ?? field.default ?? [];
  const controls = new Set();
  const list = h("div", { class: "records" });
  function add(record) {
    const control = recordControl(field.fields, record, false);
    function remove() {
      controls.delete(control);
      row.remove();
      list.dispatchEvent(new Event("input", { bubbles: true }));
      adding.focus();
    }
    const row = h(
      "div",
      {},
      control.element,
      button("×", remove, { class: "quiet", "aria-label": _("Remove") }),
    );
    controls.add(control);
    list.append(row);
    return row;
  }
  const adding = button(_("Add"), () => find("input, select", add({})).focus());
  shown.forEach(add);
  function read() {
    const records = [...controls].map((control) => control.read());
    if (JSON.stringify(records) === JSON.stringify(shown)) return value;
    return records.length ? records : undefined;
  }
  const inputAt = ([index, ...rest]) => [...controls][index]?.inputAt(rest);
  return { element: h("div", {}, list, adding), read, inputAt };
}

const CONTROLS = {
  ids: idsControl,
  choice: choiceControl,
  choices: choicesControl,
  flag: flagControl,
  file: (field) => ({ element: fileInput(field.key, field.accept, field.required), read() {} }),
  words: wordsControl,
  mapping: mappingControl,
  record: partControl,
  records: recordsControl,
};

const isNested = (field) => Boolean(field.fields) || field.kind === "mapping";

let helps = 0;

function framed(field, value, element, helping) {
  const help = helping && field.help && h("small", { id: `help-${++helps}` }, field.help);
  if (isNested(field)) {
    const count = valueText(field, value ?? field.default);
    return h(
      "details",
      {},
      h("summary", {}, field.label, count && h("small", {}, ` ${count}`)),
      help,
      element,
    );
  }
  const control = element.querySelector("input[autocomplete]") ?? element;
  control.setAttribute("aria-label", field.label);
  if (help) control.setAttribute("aria-describedby", help.id);
  const attributes = {
    class: `field ${field.kind}`,
    title: !helping && field.help,
    "data-key": field.key,
  };
  return h(
    field.kind === "choices" ? "div" : "label",
    attributes,
    h("span", {}, field.label),
    element,
    help,
  );
}

/** The controls of a record's fields. Keys of `values` that have no field are kept. @returns {Control} */
export function recordControl(fields, values, helping = true) {
  const ordered = [...fields.filter((field) => !isNested(field)), ...fields.filter(isNested)];
  const controls = ordered.map((field) => [
    field,
    (CONTROLS[field.kind] ?? textControl)(field, values[field.key]),
  ]);
  const frames = controls.map(([field, { element }]) =>
    framed(field, values[field.key], element, helping),
  );
  function read() {
    const typed = Object.fromEntries(
      controls.map(([field, control]) => [field.key, control.read()]),
    );
    return Object.fromEntries(
      Object.entries({ ...values, ...typed }).filter(([, value]) => value !== undefined),
    );
  }
  function inputAt([key, ...rest]) {
    const control = controls.find(([field]) => field.key === key)?.[1];
    if (!control || control.inputAt) return control?.inputAt(rest);
    return find("input:not([hidden]), select", control.element) ?? control.element;
  }
  return { element: h("div", { class: "fields" }, frames), read, inputAt };
}
