// The view Tasks, and the dialog of any chore in web/chores: its form, a preview, and the deed.
import { ask, submitChore } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { button, card, complain, find, h, hint, refill, select, tableOf, toast } from "./dom.js";
import { recordControl } from "./fields.js";
import { askForNextMonth, askToDownload } from "./saving.js";
import { formData } from "./uploads.js";
import { _, ngettext } from "./words.js";

/** The further lines of a text are folded away under its first. */
function paragraph(text, kind) {
  const [first, ...others] = text.split("\n");
  if (!others.length) return h("p", { class: kind }, text);
  return h("details", { class: kind }, h("summary", {}, first), hint(others.join("\n")));
}

const paragraphs = (texts, kind) => texts.map((text) => paragraph(text, kind));

function questionRow({ key, name, example, value, choices }, answer) {
  const onchange = ({ target }) => answer(key, name, target.value);
  const unset = value ? [] : [["", "–"]];
  const id = `meaning-${key}-${name}`;
  const meaning = select([...unset, ...choices], value, { id, "aria-label": name, onchange });
  return h("tr", {}, h("th", { scope: "row" }, name), h("td", {}, example), h("td", {}, meaning));
}

function previewOf({ lines, warnings, faults, titles, rows, more_rows, questions }, answer) {
  const row = (texts) =>
    h(
      "tr",
      {},
      texts.map((text) => h("td", {}, text)),
    );
  const asked = questions.map((question) => questionRow(question, answer));
  return [
    h("div", { class: "faults", role: "alert" }, paragraphs(faults)),
    asked.length > 0 && tableOf([_("In the file"), _("Example"), _("Meaning")], asked),
    paragraphs(warnings, "warning"),
    paragraphs(lines),
    rows.length > 0 && tableOf(titles, rows.map(row), "wrapping"),
    more_rows > 0 && hint(ngettext("And {n} more row.", "And {n} more rows.", more_rows)),
  ];
}

/** Nothing is done that has not been previewed with the same answers. */
async function openChore(name) {
  const { title, text, action, fields } = await ask(`api/chore/${name}`);
  const given = fields.filter((field) => field.value != null);
  const control = recordControl(fields, Object.fromEntries(given.map((f) => [f.key, f.value])));
  const inputs = [...control.element.querySelectorAll("input")].filter((i) => i.type === "file");
  const preview = h("div", { class: "preview" });
  const looking = choice(_("Preview"), "preview");
  const doing = choice(action, "do", { disabled: true });
  let meanings = {};
  function setReady(ready) {
    doing.disabled = !ready;
    doing.classList.toggle("primary", ready);
    looking.classList.toggle("primary", !ready);
  }
  function answer(key, entry, meaning) {
    meanings[key] = { ...meanings[key], [entry]: meaning };
    setReady(false);
    looking.click();
  }
  let edits = 0;
  control.element.addEventListener("input", ({ target }) => {
    if (inputs.some((input) => input === target)) meanings = {};
    edits++;
    setReady(false);
    refill(preview);
  });
  async function submit(pressed) {
    const values = () => ({ ...control.read(), ...meanings });
    const [sent, editsThen] = [values(), edits];
    const shown = await submitChore(name, await formData(inputs, sent), pressed === "do");
    if (shown.done) {
      if (name !== "compare") location.hash = "roster";
      return toast(shown.done, { stays: true });
    }
    if (edits !== editsThen || JSON.stringify(values()) !== JSON.stringify(sent))
      return submit("preview");
    refill(preview, previewOf(shown, answer));
    setReady(shown.ready);
    find("p", preview)?.scrollIntoView({ block: "nearest" });
    return false;
  }
  dialog(title, [hint(text), control.element, preview], {
    wide: true,
    buttons: [looking, doing],
    submit,
    locate: control.inputAt,
  });
}

export const chore = (name) => () => openChore(name).catch(complain);

const page = (key) => () => {
  location.hash = `rules/${key}`;
};

export function tasksView(parent) {
  const list = (...tasks) =>
    h(
      "div",
      { class: "tasks" },
      tasks.map(([label, act]) => button(label, act)),
    );
  const cards = [
    card(
      _("Before planning"),
      list(
        [_("Import staff"), chore("staff")],
        [_("Import leave"), chore("leave")],
        [_("Enter closures"), page("closures")],
        [_("Enter changes of traffic"), page("traffic_changes")],
        [_("Enter campaigns"), page("targets")],
        [_("Learn evasion"), chore("learn")],
      ),
    ),
    card(
      _("With a plan"),
      list(
        [_("Publish"), chore("publish")],
        [_("Export"), askToDownload],
        [_("Compare"), chore("compare")],
      ),
    ),
    card(
      _("As the month goes by"),
      list(
        [_("Record results"), chore("record")],
        [_("Correct recorded tours"), page("past")],
        [_("Next month"), askForNextMonth],
      ),
    ),
  ];
  refill(parent, h("div", { id: "start" }, h("div", { class: "cards" }, cards)));
}
