// The bar with the score and how it moved, a running job's progress, and the main buttons.
import { button, h, refill } from "./dom.js";
import { askToReplan, askToSolve, stop } from "./planning.js";
import { redo, save, showVersions, undo } from "./saving.js";
import { on, store } from "./store.js";
import { _, number, percent, signed } from "./words.js";

const figures = h("dl", { id: "figures", "aria-live": "polite" });
const doing = h("span");
const progress = h("progress", { "aria-label": _("Time used") });
const running = h("div", { id: "running" }, doing, progress);
const undoing = button("↶", undo, { class: "icon", "aria-label": _("Undo") });
const redoing = button("↷", redo, { class: "icon", "aria-label": _("Redo") });
const versions = button("…", showVersions, {
  class: "icon",
  "aria-label": _("Earlier versions"),
  title: _("Earlier versions"),
});
const saving = button("", save, { id: "save" });
const replanning = button(_("Re-plan"), askToReplan);
// One button solves and stops, so that the focus is on Stop while the job runs.
const solving = button("", () => (store.status.job ? stop() : askToSolve()), {
  id: "solve",
  class: "primary",
});

export const scoreBar = [
  figures,
  running,
  h("div", { class: "buttons" }, undoing, redoing, versions, saving, replanning, solving),
];

function figure(key, name, value, moved, title) {
  const change = moved ? h("small", {}, moved > 0 ? "▲ " : "▼ ", signed(moved)) : null;
  return h("div", { id: key, title }, h("dt", {}, name), h("dd", {}, h("b", {}, value), change));
}

function showFigures() {
  const { month, previous, status } = store;
  const { objective, bound, gap } = status.job?.objective == null ? month : status.job;
  const moved = (key) => (previous?.tour_count && !status.job ? month[key] - previous[key] : 0);
  const planned = month.tour_count > 0;
  const broken = h(
    "span",
    { class: "bad" },
    "! ",
    _("{count} broken", { count: number(month.broken) }),
  );
  const rules = month.broken ? broken : h("span", { class: "good" }, "✓ ", _("All kept"));
  const meaning = _(
    "No legal plan scores above the bound. It is unknown once the month's data change.",
  );
  const name = month.caveat ? _("Objective, under an assumed curve") : _("Objective");
  figures.setAttribute("aria-busy", String(Boolean(status.job)));
  refill(
    figures,
    figure("rules", _("Rules"), planned ? rules : "–"),
    figure("objective", name, planned ? number(objective) : "–", moved("objective"), month.caveat),
    figure("bound", _("Bound"), number(bound), 0, meaning),
    figure("gap", _("Gap"), gap === 0 ? _("optimal") : percent(gap), 0, meaning),
    figure("tours", _("Tours"), number(month.tour_count), moved("tour_count")),
  );
}

function showJob(job) {
  running.hidden = !job;
  if (!job) return;
  const texts = {
    solve: _("Solving…"),
    replan: _("Re-planning…"),
    cover: _("Looking for cover…"),
    swap: _("Looking for swaps…"),
  };
  const compiling = job.phase === "compiling";
  doing.textContent = compiling ? _("Preparing the solver, only this once…") : texts[job.task.kind];
  if (job.task.seconds && !compiling) progress.value = job.elapsed / job.task.seconds;
  else progress.removeAttribute("value");
}

/** @param {Status} status */
function showButtons({ job, undo: undone, redo: redone, ...status }) {
  const unsaved = status.unsaved || store.typing;
  undoing.disabled = Boolean(job) || !undone;
  redoing.disabled = Boolean(job) || !redone;
  undoing.title = undone ? _("Undo: {step}", { step: undone }) : "";
  redoing.title = redone ? _("Redo: {step}", { step: redone }) : "";
  saving.disabled = Boolean(job) || !unsaved;
  saving.textContent = unsaved ? _("Save") : _("Saved");
  saving.title = unsaved
    ? _("Your edits are kept in any case. Saving writes them to your files.")
    : "";
  replanning.disabled = Boolean(job) || !store.month.tour_count;
  solving.textContent = job ? _("Stop") : _("Solve");
}

on("status", () => {
  if (!store.month) return;
  showFigures();
  showJob(store.status.job);
  showButtons(store.status);
});
