// Talking to the server. Requests go one after another, so each sees the revision before it.
import { toast } from "./dom.js";
import { receive, store, tell } from "./store.js";
import { _, language } from "./words.js";

const IDLE_MS = 1500;
const BUSY_MS = 300;

/** `kind` is "refused", "stale", "consent" or "offline". */
class Refusal extends Error {
  constructor({ error, faults = [], files = [] }) {
    super(faults.join("\n"));
    Object.assign(this, { kind: error, faults, files });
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

/** Change the month. `body` may be a function, which is called once earlier changes are through. */
export const change = (path, body = {}) =>
  inTurn(async () => {
    const sent = { ...(body instanceof Function ? body() : body), revision: store.month.revision };
    document.body.classList.add("waiting");
    try {
      const answer = await ask(path, { body: sent });
      document.querySelector(".toast.fault")?.remove();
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

/** As `change`, for a click or a key: a refusal is shown, and nothing is thrown. */
export async function attempt(path, body) {
  try {
    return await change(path, body);
  } catch (error) {
    const action = error.kind === "stale" && {
      label: _("Do it anyway"),
      run: () => attempt(path, body),
    };
    toast(error.message, { action, bad: true });
    return null;
  }
}

export const open = (body) => inTurn(async () => receive(await ask("api/open", { body })));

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
