// The frame of the page: the top bar, and the view that the address names after its #.
import { ask, poll } from "./api.js";
import "./banners.js";
import { tasksView } from "./chores.js";
import { button, h, refill, toast } from "./dom.js";
import { mayLeave, rulesView, staffView } from "./entries.js";
import { showKeys, watchKeys } from "./keys.js";
import { rosterView } from "./roster.js";
import { askForNextMonth, askToDownload } from "./saving.js";
import { scoreBar } from "./score.js";
import { startView } from "./start.js";
import { on, store } from "./store.js";
import { _, language } from "./words.js";
import { makeZoomable } from "./zoom.js";

/** A part of the report. It is the only HTML from the server, whose templates escape all text. */
const reportView = (name) => async (parent, _page, isWanted) => {
  const { html } = await ask(`api/part/${name}`);
  if (!isWanted()) return;
  const page = h("div", { class: "page report", tabindex: 0, "data-part": name });
  page.innerHTML = html;
  refill(parent, page);
  for (const map of page.querySelectorAll("svg")) if (map.matches(".map")) makeZoomable(map);
};

const VIEWS = new Map([
  ["months", [_("Months"), startView]],
  ["roster", [_("Roster"), rosterView]],
  ["map", [_("Map"), reportView("map")]],
  ["blind-spots", [_("Blind spots"), reportView("blind_spots")]],
  ["accounts", [_("Accounts"), reportView("accounts")]],
  ["totals", [_("Score"), reportView("totals")]],
  ["tasks", [_("Tasks"), tasksView]],
  ["staff", [_("Staff"), staffView]],
  ["rules", [_("Rules"), rulesView]],
]);

const [top, bar, view] = ["top", "score-bar", "view"].map((id) => document.getElementById(id));
const title = h("div", { id: "title" });
const tabs = [...VIEWS].map(([key, [label]]) => h("a", { href: `#${key}` }, label));
const nav = h("nav", { "aria-label": _("Views") }, tabs);
const tools = h(
  "div",
  { class: "buttons" },
  button(_("Export"), askToDownload, { class: "quiet" }),
  button(_("Next month"), askForNextMonth, { class: "quiet" }),
  button("?", showKeys, { class: "quiet", "aria-label": _("Keys"), title: _("Keys") }),
);

function languageButton() {
  const [code, name] = language === "de" ? ["en", "English"] : ["de", "Deutsch"];
  return button(name, () => (location.search = `language=${code}`), { class: "quiet", lang: code });
}

let latest = 0;

async function showView() {
  nav.hidden = tools.hidden = bar.hidden = !store.month;
  const [asked, page] = store.month ? location.hash.slice(1).split("/") : ["months"];
  const key = VIEWS.has(asked) ? asked : "roster";
  for (const tab of tabs)
    tab.setAttribute("aria-current", tab.hash === `#${key}` ? "page" : "false");
  const turn = ++latest;
  try {
    await VIEWS.get(key)[1](view, page, () => turn === latest);
  } catch (error) {
    if (!error.kind) throw error;
    toast(error.message, { bad: true });
  }
}

function showTitle() {
  const { month, status } = store;
  document.title = month ? `${month.name} · cp-tep` : "cp-tep";
  refill(
    title,
    h(month ? "h1" : "b", {}, month?.name ?? "cp-tep"),
    month && h("small", { title: status.path }, status.file),
  );
}

document.documentElement.lang = language;
refill(top, h("img", { src: "static/icon.svg", alt: "" }), title, nav, tools, languageButton());
refill(bar, scoreBar);
on("month", showView);
on("status", showTitle);
on("no month", showView);
let shownHash = location.hash;
addEventListener("hashchange", async () => {
  if (location.hash === shownHash) return;
  if (!(await mayLeave())) return history.replaceState(null, "", shownHash);
  shownHash = location.hash;
  showView();
});
addEventListener("beforeunload", (event) => {
  if (store.typing || document.querySelector("dialog[data-typed]")) event.preventDefault();
});
watchKeys();
await poll();
showTitle();
if (!store.month) showView();
