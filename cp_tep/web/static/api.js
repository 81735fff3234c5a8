// Talking to the server. Requests go one after another, so each sees the revision before it.
import { confirmed } from "./dialog.js";
import { dismissToast, toast } from "./dom.js";
import { receive, store, tell } from "./store.js";
import { _, language } from "./words.js";

const IDLE_MS = 1500;
const BUSY_MS = 300;

/** `kind` is "refused", "stale", "consent", "question", "cancelled" or "offline". */
class Refusal extends Error {
  constructor({ error, faults = [], ...details }) {
    super(faults.join("\n"));
    Object.assign(this, { kind: error, faults, ...details });
  }
}

export const address = (path, query = {}) =>
  `${path}?${new URLSearchParams({ language, ...query })}`;

/**
 * The server's answer to a GET, or to a POST of `body`.
 * @param {string} path
 * @param {{body?: object, query?: object}} [request]
 */
export async function ask(path, { body, query } = {}) {
  const json = { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const options = body ? { method: "POST", ...(body instanceof FormData ? { body } : json) } : {};
  let response, answer;
  try {
    response = await fetch(address(path, query), options);
    answer = await response.json();
  } catch {
    store.online = false;
    tell("status");
    throw new Refusal({
      error: "offline",
      faults: [_("The desk does not answer, so this was not done.")],
    });
  }
  if (!response.ok) throw new Refusal(answer);
  return answer;
}

const ignore = () => {};
let queue = Promise.resolve();

/** @template T @param {() => Promise<T>} work @returns {Promise<T>} */
function inTurn(work) {
  const done = queue.then(work);
  queue = done.then(ignore, ignore);
  return done;
}

/** Resolves once all that was sent so far is answered. */
export const answered = () => queue;

const fetchState = () => ask("api/state", { query: { revision: store.month?.revision ?? "" } });

/** Send a change. If the server has a question about an edit, the planner answers it first. */
async function send(path, body) {
  const { revision } = store.month;
  if (body instanceof FormData) body.set("revision", revision);
  try {
    return await ask(path, { body: body instanceof FormData ? body : { ...body, revision } });
  } catch (error) {
    if (error.kind !== "question") throw error;
    if (!(await confirmed(_("Are you sure?"), error.message, error.answer)))
      throw new Refusal({ error: "cancelled" });
    return send(path, { ...body, edit: { ...body.edit, confirmed: true } });
  }
}

/**
 * Change the month. `body` may be a function, which is called once earlier changes are through,
 * and may then find that there is nothing to send.
 */
export const change = (path, body = {}) =>
  inTurn(async () => {
    const sent = body instanceof Function ? body() : body;
    if (!sent) return null;
    document.body.classList.add("waiting");
    try {
      const answer = await send(path, sent);
      dismissToast();
      receive(answer);
      if (answer.status.job) pollIn(BUSY_MS);
      return answer;
    } catch (error) {
      if (error.kind !== "stale") throw error;
      receive(await fetchState());
      const fault = _(
        "The month was changed elsewhere first. It is shown now, without your change.",
      );
      throw new Refusal({ error: "stale", faults: [fault] });
    } finally {
      document.body.classList.remove("waiting");
    }
  });

let refusals = 0;

/**
 * As `change`, for a click or a key: a refusal is shown, and nothing is thrown. Keys that were
 * pressed ahead of a refusal counted on that change, and are dropped.
 */
export async function attempt(path, body = {}) {
  const [before, file] = [refusals, store.status?.path];
  const made = () => before === refusals && (body instanceof Function ? body() : body);
  const sending = change(path, made);
  sending.catch(() => refusals++);
  try {
    const answer = await sending;
    if (!answer) tell("selection");
    return answer;
  } catch (error) {
    if (!error.kind) throw error;
    const again = error.kind === "stale" && file === store.status?.path;
    const action = again && { label: _("Do it anyway"), run: () => attempt(path, body) };
    if (error.message) toast(error.message, { action, bad: true });
    if (store.month) tell("selection");
    return null;
  }
}

/** Preview a chore, or carry it out. One that needs no month works without one. */
export function submitChore(name, data, doing) {
  data.set("do", String(doing));
  return store.month ? change(`api/chore/${name}`, data) : open(data, `api/chore/${name}`);
}

export const open = (body, path = "api/open") =>
  inTurn(async () => {
    const answer = await ask(path, { body });
    dismissToast();
    receive(answer);
    return answer;
  });

let timer;

function pollIn(milliseconds) {
  clearTimeout(timer);
  timer = setTimeout(poll, milliseconds);
}

/** Keep asking for what a job, another tab or another program has changed. */
export async function poll() {
  try {
    await inTurn(async () => {
      const answer = await fetchState();
      const ownJob = store.status?.job || answer.status?.job;
      if (answer.month || !store.online) dismissToast();
      if (answer.month && store.month && !ownJob)
        toast(_("The month was changed in another tab or in its file."));
      receive(answer);
    });
  } catch (error) {
    if (!error.kind) throw error;
  } finally {
    pollIn(store.online && store.status?.job ? BUSY_MS : IDLE_MS);
  }
}

addEventListener("focus", () => pollIn(0));
