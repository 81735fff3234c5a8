// What the page knows, and who wants to hear when it changes.

/**
 * `previous` is the month as it was before the last change.
 * @type {{month: Month, previous: Month, status: Status, earlier: string[], online: boolean}}
 */
export const store = { month: null, previous: null, status: null, earlier: [], online: true };

const events = new EventTarget();

/** The topics are "month", "status" and "selection". */
export const on = (topic, listener) => events.addEventListener(topic, () => listener());
export const tell = (topic) => events.dispatchEvent(new Event(topic));

/** Take in an answer of the server. */
export function receive({ month, status = null, earlier = [] }) {
  const changed = !store.online || JSON.stringify(status) !== JSON.stringify(store.status);
  const sameFile = status?.file === store.status?.file;
  Object.assign(store, { status, earlier, online: true });
  if (month) {
    Object.assign(store, { previous: sameFile ? store.month : null, month: indexed(month) });
    tell("month");
  }
  if (changed) tell("status");
}

const slotKey = (group, day) => `${day} ${group}`;

/** @returns {Month} */
function indexed(month) {
  const tours = new Map(
    month.tours.map(([group, day, duty_type, sections]) => [
      slotKey(group, day),
      { duty_type, sections },
    ]),
  );
  const pins = new Set(month.pins.map(([group, day]) => slotKey(group, day)));
  return {
    ...month,
    looks: new Map(month.duty_types.map((look) => [look.id, look])),
    areas: new Map(month.areas),
    neighbours: new Map(month.neighbours),
    section_names: new Map(month.section_names),
    /** The group's day to which an inspector's cell belongs, with its tour and pin. */
    slotAt(row, day) {
      const group = row.cells[day].group ?? row.group;
      const key = slotKey(group, day);
      return {
        key,
        group,
        date: month.days[day].date,
        tour: tours.get(key),
        pinned: pins.has(key),
      };
    },
  };
}
