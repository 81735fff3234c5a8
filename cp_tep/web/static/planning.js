// Starting the jobs: solve, re-plan, cover and swap.
import { answered, ask, change } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { complain, h, hint, labelled, select, ticked } from "./dom.js";
import { recordControl } from "./fields.js";
import { block, current, fullName } from "./selection.js";
import { store } from "./store.js";
import { _, ngettext } from "./words.js";

/** Whether this tab started the job, and so shows its outcome unasked. */
export const jobs = { awaited: false };

export async function start(task) {
  jobs.awaited = true;
  await change("api/start", { task });
}

export const stop = () => ask("api/stop", { body: {} }).catch(() => {});

function timeChoice() {
  const seconds = [10, 30].map((n) => [n, ngettext("{n} second", "{n} seconds", n)]);
  const minutes = [1, 5, 30].map((n) => [60 * n, ngettext("{n} minute", "{n} minutes", n)]);
  return select([...seconds, ...minutes], 60);
}

/** A choice among the days from `earliest` on. */
const dayChoice = (day, earliest = 0) =>
  select(
    store.month.days.slice(earliest).map(({ date, text }) => [date, text]),
    store.month.days[day]?.date,
  );

export function askToSolve() {
  const time = timeChoice();
  const afresh = h("input", { type: "checkbox" });
  const underWay = store.month.tour_count > 0 && store.month.first_open > store.month.recorded;
  const body = [
    hint(
      _(
        "The solver plans the whole month around the pins. You can stop at any time and keep the best plan so far.",
      ),
    ),
    underWay &&
      h(
        "p",
        { class: "bad" },
        _("This month has begun, and solving may change past days. Re-plan keeps them."),
      ),
    labelled(_("At most"), time),
    store.month.tour_count > 0 && ticked(afresh, _("Start afresh, and not from the present plan")),
  ];
  dialog(_("Solve"), body, {
    buttons: [choice(_("Begin"), "", { class: "primary", autofocus: true })],
    submit: () => start({ kind: "solve", seconds: Number(time.value), afresh: afresh.checked }),
  });
}

export function askToReplan() {
  const [time, from] = [timeChoice(), dayChoice(store.month.first_open, store.month.recorded)];
  const body = [
    hint(
      _(
        "Earlier days and pins stay. The rest changes as little as it can, and the changes are marked.",
      ),
    ),
    store.month.today > store.month.recorded &&
      hint(_("Kept days that have gone by are recorded as the past, as they were planned.")),
    labelled(_("First day that may change"), from),
    labelled(_("At most"), time),
  ];
  dialog(_("Re-plan"), body, {
    buttons: [choice(_("Begin"), "", { class: "primary", autofocus: true })],
    submit: () => start({ kind: "replan", seconds: Number(time.value), keep_before: from.value }),
  });
}

export function askForCover() {
  const { left, right } = block();
  const who = select(
    store.month.rows.map((row) => [row.id, fullName(row)]),
    current()?.row.id,
  );
  const help = _("Only if they fell sick during the first day's duty.");
  const home = recordControl([{ key: "at", kind: "time", label: _("Went home at"), help }], {});
  const [first, last] = [dayChoice(left), dayChoice(right)];
  first.addEventListener("change", () => {
    if (last.value < first.value) last.value = first.value;
  });
  const body = [
    hint(_("You get the legal ways to handle it, best first. Nothing changes until you take one.")),
    labelled(_("Who is sick?"), who),
    labelled(_("First day"), first),
    labelled(_("Last day"), last),
    home.element,
  ];
  dialog(_("Report sick and find cover"), body, {
    buttons: [choice(_("Find cover"), "", { class: "primary", autofocus: true })],
    submit: () =>
      start({
        kind: "cover",
        inspector: who.value,
        first: first.value,
        last: last.value,
        ...home.read(),
      }),
    locate: (path) => home.inputAt(path.slice(-1)),
  });
}

export async function findSwaps() {
  const { row, slot } = current();
  await answered();
  await start({ kind: "swap", inspector: row.id, date: slot.date }).catch(complain);
}
