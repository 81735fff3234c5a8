// What the page knows, and who wants to hear when it changes.

/**
 * `previous` is the month as it was before the last edit or job. `typing` is a form in the page
 * that holds input which is not applied yet. `applied` has the remedies that were taken.
 * @type {{month: Month, previous: Month, status: Status, online: boolean,
 *   typing: HTMLFormElement, applied: string[]}}
 */
export const store = {
  month: null,
  previous: null,
  status: null,
  online: true,
  typing: null,
  applied: [],
};

const events = new EventTarget();

/** The topics are "month", "no month", "status" and "selection". */
export const on = (topic, listener) => events.addEventListener(topic, () => listener());
export const tell = (topic) => events.dispatchEvent(new Event(topic));

/** Take in an answer of the server. */
export function receive({ month, status = null }) {
  const changed = !store.online || JSON.stringify(status) !== JSON.stringify(store.status);
  const previous = store.status?.job ? store.previous : store.month;
  if (status?.path !== store.status?.path) Object.assign(store, { previous: null, applied: [] });
  else if (month || status?.job) store.previous = previous;
  const closed = store.month && !status;
  Object.assign(store, { status, online: true });
  if (month || closed) {
    store.month = month ? indexed(month) : null;
    tell(month ? "month" : "no month");
  }
  if (changed) tell("status");
}

const slotKey = (group, day) => `${day} ${group}`;

/** @returns {Month} */
function indexed(month) {
  const tours = new Map(
    month.tours.map(([group, day, duty_type, sections], index) => [
      slotKey(group, day),
      { duty_type, sections, crew: month.crews[index] },
    ]),
  );
  const pins = new Set(month.pins.map(([group, day]) => slotKey(group, day)));
  function slotOf(group, day) {
    const key = slotKey(group, day);
    return { key, group, date: month.days[day]?.date, tour: tours.get(key), pinned: pins.has(key) };
  }
  return {
    ...month,
    looks: new Map(month.duty_types.map((look) => [look.id, look])),
    areas: new Map(month.areas),
    neighbours: new Map(month.neighbours),
    section_names: new Map(month.section_names),
    depots: new Map(month.depots),
    depot_of: new Map(month.depot_of),
    other_work: new Map(month.other_work),
    slotOf,
    slotAt: (row, day) => slotOf(row.cells[day].group ?? row.group, day),
  };
}
