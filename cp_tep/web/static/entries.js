// The views Staff and Rules: a table for each list of the instance, and a form for the rest.
import { ask, change } from "./api.js";
import { choice, confirmed, dialog, form } from "./dialog.js";
import { button, h, refill, toast } from "./dom.js";
import { fieldAt, partControl, recordControl } from "./fields.js";
import { valueText } from "./notation.js";
import { _, words } from "./words.js";

const ROWS_SHOWN = 500;
const LONGEST_VALUE = 60;

async function send(before, after) {
  const edit = { kind: "entries", before, after };
  try {
    await change("api/edit", { edit });
  } catch (error) {
    if (error.kind !== "question") throw error;
    if (!(await confirmed(_("Are you sure?"), error.message, _("Do it anyway")))) throw error;
    await change("api/edit", { edit: { ...edit, confirmed: true } });
  }
}

async function editEntry(field, entry, focusId) {
  const control = recordControl(field.fields, entry ?? {});
  const removing =
    entry && choice(_("Remove"), "remove", { class: "danger", formnovalidate: true });
  await dialog(entry?.id ? `${field.label}: ${entry.id}` : field.label, control.element, {
    wide: true,
    buttons: [choice(_("Apply")), removing],
    submit: (pressed) =>
      send(
        { [field.key]: entry ? [entry] : [] },
        { [field.key]: pressed === "remove" ? [] : [control.read()] },
      ),
  });
  document.getElementById(focusId)?.focus();
}

const shortened = (text) =>
  text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;

/** What was last typed into each table's search, which outlasts an edit. */
const searches = new Map();

function table(field, entries) {
  const columns = field.fields.filter(
    ({ key, required }) => required || entries.some((entry) => key in entry),
  );
  const texts = (entry) => columns.map((column) => shortened(valueText(column, entry[column.key])));
  const body = h("tbody");
  const more = h("p", { class: "hint" }, _("There are more rows. Search to narrow them down."));
  function row(entry, index) {
    const [first, ...others] = texts(entry);
    const id = `entry-${index}`;
    const opener = h("button", { id, type: "button", class: "link" }, first || _("Edit"));
    const onclick = () => editEntry(field, entry, id);
    return h(
      "tr",
      { onclick },
      h("th", { scope: "row" }, opener),
      others.map((text) => h("td", {}, text)),
    );
  }
  function showRows() {
    searches.set(field.key, search.value);
    const wanted = search.value.trim().toLowerCase();
    const fitting = [...entries.entries()].filter(
      ([, entry]) => !wanted || texts(entry).join(" ").toLowerCase().includes(wanted),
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
  const head = h(
    "thead",
    {},
    h(
      "tr",
      {},
      columns.map(({ label }) => h("th", { scope: "col" }, label)),
    ),
  );
  const adding = button(_("Add"), () => editEntry(field, null, "add"), {
    id: "add",
    class: "primary",
  });
  return [
    h("div", { class: "toolbar" }, h("h2", {}, field.label), search, adding),
    field.help && h("p", { class: "hint" }, field.help),
    entries.length
      ? h("table", { class: "entries" }, head, body)
      : h("p", {}, _("There are no entries.")),
    more,
  ];
}

/** A form in the page. `before` is the part of the instance that it shows. */
function settings(title, element, before, read) {
  async function submit() {
    element.dataset.typed = "";
    await send(before, read()).catch((error) => {
      element.dataset.typed = "yes";
      throw error;
    });
    // The form is drawn again, and only its button is found again by its id.
    document.getElementById("apply")?.focus();
    toast(_("Applied."));
  }
  element.addEventListener("input", () => (element.dataset.typed = "yes"));
  const hint = h("p", { class: "hint" }, _("An empty field takes its default."));
  return [
    h("h2", {}, title),
    hint,
    form(element, [choice(_("Apply"), "", { id: "apply", class: "primary" })], submit),
  ];
}

function singleValues(instance) {
  const fields = words.fields.filter((field) => !field.fields);
  const before = Object.fromEntries(fields.map(({ key }) => [key, instance[key]]));
  const { element, read } = recordControl(fields, before);
  return settings(_("Month"), element, before, read);
}

function content(key, instance) {
  if (key === "month") return singleValues(instance);
  const field = fieldAt(key);
  if (field.kind === "records") return table(field, instance[key] ?? []);
  const { element, read } = partControl(field, instance[key]);
  return settings(field.label, element, { [key]: instance[key] }, () => ({ [key]: read() }));
}

export async function staffView(parent, _page, isWanted) {
  const instance = await ask("api/instance");
  if (isWanted()) refill(parent, h("div", { class: "page" }, content("inspectors", instance)));
}

export async function rulesView(parent, page = "rules", isWanted = () => true) {
  const instance = await ask("api/instance");
  // What is being typed is not swept away by a change from elsewhere.
  if (!isWanted() || parent.querySelector(`[data-page="${CSS.escape(page)}"] [data-typed=yes]`))
    return;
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
    h(
      "div",
      { class: "pages" },
      nav,
      h("div", { class: "page", "data-page": shown }, content(shown, instance)),
    ),
  );
}
