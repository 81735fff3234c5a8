// The month as a whole: undo and redo, saving, downloads, and going on to the next month.
import { address, answered, ask, attempt, change } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { h, hint, select, ticked, toast } from "./dom.js";
import { fullName } from "./selection.js";
import { store } from "./store.js";
import { _, language, words } from "./words.js";

export function undo() {
  store.applied = [];
  return attempt("api/history", { steps: -1 });
}

export const redo = () => attempt("api/history", { steps: 1 });

async function saveBy(how) {
  const { copies, status } = await change("api/save", { how });
  const lines = [
    _("Saved {file} and its plan.", { file: status.path }),
    ...copies.map((file) => _("The old file is kept as {file}.", { file })),
    store.month.tour_count > 0 && store.month.broken > 0 && _("The plan breaks rules."),
  ];
  toast(lines.filter(Boolean).join(" "));
}

function askToReplace({ files, faults }) {
  const { replaceable } = store.status;
  const body = [
    files.map((file, index) => h("p", {}, h("b", {}, `${file}: `), faults[index])),
    hint(
      replaceable
        ? _(
            "With a copy, the desk goes on in new files beside it. If you replace it, the old file is kept under another name.",
          )
        : _("The desk cannot write this kind of file, so it goes on in a copy beside it."),
    ),
  ];
  const buttons = [
    choice(_("Save as a copy"), "copy"),
    replaceable && choice(_("Replace"), "replace", {}),
  ];
  const title = replaceable ? _("Replace your file?") : _("Save as a copy");
  return dialog(title, body, { buttons, submit: saveBy });
}

export async function showVersions() {
  const { versions } = await ask("api/versions");
  const item = ({ version, label, time, undone, present }) =>
    h(
      "li",
      {},
      h("p", {}, label, undone && h("small", {}, " ", _("undone"))),
      h("small", {}, time && new Date(time).toLocaleString(language)),
      choice(_("Go back"), version, { disabled: present }),
    );
  dialog(_("Earlier versions"), h("ul", { class: "offers" }, versions.map(item)), {
    wide: true,
    submit: (version) => change("api/version", { version: Number(version) }),
  });
}

/** Resolves to whether the month was saved. */
export async function save() {
  if (store.typing) {
    store.typing.requestSubmit();
    await answered();
    await new Promise((resolve) => setTimeout(resolve));
    if (store.typing) return false;
  }
  try {
    await saveBy("ask");
    return true;
  } catch (error) {
    if (error.kind === "consent") return askToReplace(error);
    const copy = () => saveBy("copy").catch(({ message }) => toast(message, { bad: true }));
    const unwritable = error.kind === "refused" && !store.status.job;
    toast(error.message, {
      bad: true,
      action: unwritable && { label: _("Save as a copy"), run: copy },
    });
    return false;
  }
}

async function download(ending, query) {
  await answered();
  const response = await fetch(address(`download/${ending}`, query));
  if (!response.ok) throw await response.json();
  const name = decodeURIComponent(response.headers.get("File-Name"));
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function askToDownload() {
  const people = store.month.rows.map((row) => [row.id, fullName(row)]);
  const whose = select([["", _("Everybody")], ...people], "", {
    "aria-label": _("Whose calendar?"),
  });
  const changes = h("input", { type: "checkbox", checked: true });
  const isCalendar = (ending) => ending.endsWith(".ics");
  const item = ([ending, label]) =>
    h(
      "li",
      {},
      h("p", {}, label, " ", h("small", {}, ending.slice(ending.indexOf(".")))),
      isCalendar(ending) && whose,
      choice(_("Download"), ending, { "aria-label": label }),
    );
  const body = [
    store.month.marking && ticked(changes, _("Show the marked changes")),
    h("ul", { class: "offers" }, words.downloads.map(item)),
  ];
  const submit = (ending) =>
    download(ending, {
      changes: changes.checked,
      inspector: isCalendar(ending) ? whose.value : "",
    });
  dialog(_("Export"), body, { submit });
}

export async function askForNextMonth() {
  await answered();
  const { objection, existing } = await ask("api/next");
  const body = [
    h(
      "p",
      {},
      existing.length
        ? _(
            "This month is saved. The next one exists already. Updating it renews its accounts and the last duties before it, and keeps all else.",
          )
        : _(
            "This month is saved. The next one opens as a new file beside it, with the accounts and the last duties carried over.",
          ),
    ),
    objection && h("p", { class: "bad" }, objection),
  ];
  const going = existing.length
    ? _("Make a second one")
    : objection
      ? _("Go on anyway")
      : _("Go on");
  const buttons = [
    existing.map(([path, file]) => choice(_("Update {file}", { file }), path)),
    choice(going, "", { class: !existing.length && !objection && "primary" }),
  ];
  let chosen;
  function submit(path) {
    chosen = path || null;
  }
  if (!(await dialog(_("Next month"), body, { buttons, submit, wary: Boolean(objection) }))) return;
  if ((store.status.unsaved || store.typing) && !(await save())) return;
  toast(_("Preparing the next month…"), { stays: true });
  const answer = await attempt("api/next", { existing: chosen });
  if (!answer) return;
  location.hash = "roster";
  toast(_("The desk now shows {file}.", { file: answer.status.file }));
  const cautions = answer.cautions.map((text) => h("li", {}, text));
  if (cautions.length) dialog(_("Check before you solve"), h("ul", { class: "reasons" }, cautions));
}
