// The views Staff and Rules: a table for each list of the instance, and a form for the rest.
import { ask, change } from "./api.js";
import { choice, dialog, discards, form } from "./dialog.js";
import { button, dismissToast, find, h, hint, refill, tableOf, toast } from "./dom.js";
import { fieldAt, partControl, recordControl } from "./fields.js";
import { valueText } from "./notation.js";
import { current, matcher } from "./selection.js";
import { store, tell } from "./store.js";
import { _, words } from "./words.js";

const ROWS_SHOWN = 500;
const LONGEST_VALUE = 60;

/** Apply a form, and show the warnings that it has brought about. */
async function send(before, after) {
  const known = new Set(store.month.warnings.map(({ message }) => message));
  await change("api/edit", { edit: { kind: "entries", before, after } });
  const fresh = store.month.warnings.filter(({ message }) => !known.has(message));
  const lines = fresh.slice(0, 3).map(({ message }) => message);
  if (lines.length) toast([_("Applied, but check this:"), ...lines].join("\n"), { bad: true });
  else toast(_("Applied."));
}

/** `value` inside objects with these keys. */
const nested = (keys, value) => keys.reduceRight((inner, key) => ({ [key]: inner }), value);

/** The form of one entry of the list at `keys`, or of a new one. */
async function editEntry(keys, entry, focusId) {
  const field = fieldAt(...keys);
  const control = recordControl(field.fields, entry ?? {});
  const removing =
    entry && choice(_("Remove"), "remove", { class: "danger", formnovalidate: true });
  let typed;
  function submit(pressed) {
    typed = pressed === "remove" ? null : control.read();
    return send(nested(keys, entry ? [entry] : []), nested(keys, typed ? [typed] : []));
  }
  function locate(path) {
    const [step, ...inside] = path.slice(keys.length);
    const own = typed && keys.every((key, index) => key === path[index]) && step?.id === typed.id;
    return own ? control.inputAt(inside) : undefined;
  }
  await dialog(entry?.id ? `${field.label}: ${entry.id}` : field.label, control.element, {
    wide: true,
    buttons: [choice(_("Apply")), removing],
    submit,
    locate,
  });
  document.getElementById(focusId)?.focus();
}

/** The form of the past tour under the cursor: its real times, crew, sections and results. */
export async function correctTour() {
  const { group, date } = current().slot;
  const { past } = await ask("api/instance");
  const tour = past.tours.find((each) => each.group === group && each.date === date);
  editEntry(["past", "tours"], tour, "grid");
}

const shortened = (text) =>
  text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;

/** What was last typed into each table's search, which outlasts an edit. */
const searches = new Map();

function table(keys, entries = []) {
  const field = fieldAt(...keys);
  const columns = field.fields.filter(
    ({ key, required }) => required || entries.some((entry) => key in entry),
  );
  const texts = (entry) => columns.map((column) => shortened(valueText(column, entry[column.key])));
  const list = tableOf(
    columns.map(({ label }) => label),
    [],
  );
  const body = list.tBodies[0];
  const more = h("p", { class: "hint" }, _("There are more rows. Search to narrow them down."));
  function row(entry, index) {
    const [first, ...others] = texts(entry);
    const id = `entry-${index}`;
    const opener = h("button", { id, type: "button", class: "link" }, first || _("Edit"));
    const onclick = () => editEntry(keys, entry, id);
    return h(
      "tr",
      { onclick },
      h("th", { scope: "row" }, opener),
      others.map((text) => h("td", {}, text)),
    );
  }
  function showRows() {
    searches.set(field.key, search.value);
    const matches = matcher(search.value);
    const fitting = [...entries.entries()].filter(
      ([, entry]) => !search.value || matches(texts(entry).join(" ")),
    );
    refill(
      body,
      fitting.slice(0, ROWS_SHOWN).map(([index, entry]) => row(entry, index)),
    );
    more.hidden = fitting.length <= ROWS_SHOWN;
  }
  const named = { placeholder: _("Search"), "aria-label": _("Search") };
  const search = h("input", {
    id: "search",
    type: "search",
    value: searches.get(field.key),
    oninput: showRows,
    ...named,
  });
  showRows();
  const adding = button(_("Add"), () => editEntry(keys, null, "add"), {
    id: "add",
    class: "primary",
  });
  return [
    h("div", { class: "toolbar" }, h("h2", {}, field.label), search, adding),
    field.help && h("p", { class: "hint" }, field.help),
    entries.length ? list : h("p", {}, _("There are no entries.")),
    more,
  ];
}

function setTyping(shown) {
  if (store.typing === shown) return;
  store.typing = shown;
  dismissToast();
  tell("status");
}

/** Resolves to whether the page may be left: nothing typed is waiting, or it is given up. */
export async function mayLeave() {
  if (store.typing && (await discards())) setTyping(null);
  return !store.typing;
}

/** A form in the page for `fields`, which are keys of the instance. */
function settings(title, fields, instance) {
  const [{ key, kind, help }] = fields;
  const isPart = kind === "record";
  const before = Object.fromEntries(fields.map((field) => [field.key, instance[field.key]]));
  const control = isPart ? partControl(fields[0], instance[key]) : recordControl(fields, before);
  async function submit() {
    const after = isPart ? { [key]: control.read() } : control.read();
    // Cleared first, so that the answer draws the form again.
    setTyping(null);
    await send(before, after).catch((error) => {
      setTyping(shown);
      throw error;
    });
    find("#apply")?.focus();
  }
  const locate = (path) =>
    isPart && path[0] !== key ? undefined : control.inputAt(path.slice(isPart ? 1 : 0));
  const applying = choice(_("Apply"), "", { id: "apply", class: "primary" });
  const shown = form(control.element, [applying], submit, locate);
  shown.addEventListener("input", () => setTyping(shown));
  return [
    h("h2", {}, title),
    hint([isPart && help, _("An empty field takes its default.")].filter(Boolean).join(" ")),
    shown,
  ];
}

function content(key, instance) {
  if (key === "month")
    return settings(
      _("Month"),
      words.fields.filter((field) => !field.fields),
      instance,
    );
  if (key === "past" && !instance.past) return hint(_("No day is recorded yet."));
  if (key === "past") return table(["past", "tours"], instance.past.tours);
  const field = fieldAt(key);
  return field.kind === "records"
    ? table([key], instance[key])
    : settings(field.label, [field], instance);
}

export async function staffView(parent, _page, isWanted) {
  const instance = await ask("api/instance");
  if (isWanted()) refill(parent, h("div", { class: "page" }, content("inspectors", instance)));
}

export async function rulesView(parent, page = "rules", isWanted = () => true) {
  const instance = await ask("api/instance");
  // What is being typed is not swept away by a change from elsewhere.
  if (!isWanted() || store.typing) return;
  const parts = words.fields.filter((field) => field.fields && field.key !== "inspectors");
  const pages = new Map([["month", _("Month")], ...parts.map(({ key, label }) => [key, label])]);
  const shown = pages.has(page) ? page : "rules";
  const link = ([key, label]) =>
    h(
      "a",
      { id: `page-${key}`, href: `#rules/${key}`, "aria-current": key === shown && "page" },
      label,
    );
  const nav = h("nav", { "aria-label": _("Rules") }, [...pages].map(link));
  refill(
    parent,
    h("div", { class: "pages" }, nav, h("div", { class: "page" }, content(shown, instance))),
  );
}
