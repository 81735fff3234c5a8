// How a job ended: the ways to cover an absence, the reasons of an impossible month, or a line.
import { change } from "./api.js";
import { choice, dialog } from "./dialog.js";
import { h, hint, tableOf, toast } from "./dom.js";
import { jobs, start } from "./planning.js";
import { on, store } from "./store.js";
import { _, number, percent, signed } from "./words.js";

const take = (outcome, offer) => change("api/take", { outcome: outcome.id, offer: Number(offer) });
const figure = (name, value) => h("div", {}, h("dt", {}, name), h("dd", {}, value));

function wayCard(way, index) {
  const balances = Object.entries(way.balance_changes).map(
    ([id, hours]) => `${id}\u00a0${signed(hours)}\u00a0h`,
  );
  const figures = h(
    "dl",
    {},
    figure(_("Objective"), signed(way.objective_change)),
    figure(_("Tours changed"), number(way.changed_tours)),
    figure(_("Affected"), way.affected.join(", ") || "–"),
    figure(_("Balances"), balances.join(", ") || "–"),
  );
  const changes =
    way.changes.length > 0 &&
    h("details", {}, h("summary", {}, _("Whom to tell")), changesTable(way.changes));
  const taking = choice(_("Take"), index, index ? {} : { class: "primary" });
  return h("li", {}, h("div", {}, h("p", {}, way.text), figures, changes), taking);
}

export function showCover(outcome) {
  const { ways, refusals, already_broken, task } = outcome;
  const sick = task.kind === "cover";
  const body = [
    already_broken > 0 && hint(_("The plan breaks rules already. These ways break nothing new.")),
    ways.length
      ? h("ol", { class: "offers ranked" }, ways.map(wayCard))
      : h("p", {}, _("No legal way was found.")),
    refusals.length > 0 && [
      h("h3", {}, _("What does not work")),
      h(
        "ul",
        { class: "reasons" },
        refusals.map((text) => h("li", {}, text)),
      ),
    ],
  ];
  const who = { inspector: task.inspector };
  dialog(sick ? _("Cover for {inspector}", who) : _("Swaps for {inspector}", who), body, {
    wide: true,
    wary: true,
    buttons: sick ? [choice(_("Only enter the sickness"), ways.length, {})] : [],
    submit: (offer) => take(outcome, offer),
  });
}

export function showConflicts(outcome) {
  function remedy({ text, least, offer }) {
    const doubt = !least && h("small", {}, _("A smaller change may be enough."));
    return h("li", {}, h("div", {}, h("p", {}, text), doubt), choice(_("Apply"), offer, {}));
  }
  const conflicts = outcome.conflicts.map(({ text, remedies }) =>
    h(
      "section",
      { class: "conflict" },
      h("p", {}, text),
      h("ul", { class: "offers" }, remedies.map(remedy)),
    ),
  );
  const remedies = outcome.conflicts.flatMap((conflict) => conflict.remedies);
  const complete = conflicts.length > 0 && outcome.conflicts.every((each) => each.remedies.length);
  const lead = complete
    ? _("This is proven. Any one remedy ends its conflict; the desk then tries again.")
    : _("This is proven, but the search for its cause and remedies was cut short. Solve again.");
  const body = [hint(lead), conflicts.length ? conflicts : h("p", {}, outcome.reason)];
  dialog(_("This month has no legal plan"), body, {
    wide: true,
    wary: true,
    buttons: complete ? [] : [choice(_("Solve again"), "again")],
    async submit(offer) {
      if (offer !== "again") {
        const { text } = remedies.find((each) => each.offer === Number(offer));
        await take(outcome, offer);
        store.applied = [...store.applied, text];
      }
      await start(outcome.task);
    },
  });
}

function showWorse(outcome) {
  const text = _("The new plan scores {loss} less than the one before.", {
    loss: number(outcome.loss),
  });
  dialog(_("Keep the earlier plan?"), h("p", {}, text), {
    wary: true,
    buttons: [choice(_("Keep the earlier plan"))],
    leaving: _("Keep the new plan"),
    submit: () => take(outcome, 0),
  });
}

/** Each change is who, when, the old duty and the new one. */
function changesTable(changes) {
  const cells = (texts) => texts.map((text) => h("td", {}, text));
  const rows = changes.map((texts) => h("tr", {}, cells(texts)));
  return tableOf([_("Inspector"), _("Day"), _("Before"), _("Now")], rows, "wrapping");
}

function gapText(gap) {
  if (gap === 0) return _("Done. No legal plan is better than this one.");
  if (gap === null) return _("Done. The plan keeps all rules.");
  return _("Done. The best legal plan is at most {gap} better.", { gap: percent(gap) });
}

function showPlanned({ seed, changes = [] }) {
  if (changes.length) dialog(_("Whom to tell"), changesTable(changes), { wide: true, wary: true });
  const drawn = seed === null ? "" : _("It was drawn with the seed {seed}.", { seed });
  toast(`${gapText(store.month.gap)} ${drawn}`);
}

function showNoPlan({ stopped }) {
  if (stopped) toast(_("Stopped before a plan was found."));
  else
    toast(_("No plan was found in that time, though there may be one. Try again with more time."), {
      bad: true,
    });
}

const SHOW = {
  cover: showCover,
  swap: showCover,
  impossible: showConflicts,
  planned: showPlanned,
  worse: showWorse,
  no_plan: showNoPlan,
  failed: ({ text }) => toast(text, { bad: true }),
};

let lastShown = null;

on("status", () => {
  const outcome = store.status?.outcome;
  if (!outcome || outcome.id === lastShown) return;
  lastShown = outcome.id;
  if (!jobs.awaited) return;
  jobs.awaited = false;
  SHOW[outcome.kind](outcome);
});
