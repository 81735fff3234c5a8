// Choosing who does what on a day, in a month whose crews are part of the plan.
import { editAfresh } from "./actions.js";
import { choice, dialog } from "./dialog.js";
import { hint, labelled, select, toast } from "./dom.js";
import { current, fullName, selected } from "./selection.js";
import { store } from "./store.js";
import { _ } from "./words.js";

const seating = (seats) => ({ kind: "seat", seats, move_pins: true });

/** What a person does that day: the tour of a `group`, other `work`, or nothing. @param {Spot} spot */
const dutyOf = ({ cell, slot }) => ({ group: cell.duty_type && slot.group, work: cell.work });

/** @param {Spot} spot */
const seat = ({ row, slot }, duty = {}) => ({ inspector: row.id, date: slot.date, ...duty });

/**
 * One person was dragged onto another's day. They join that tour if it has room. Otherwise the two
 * exchange their duties, which hands a duty over if the other is free.
 * @param {Spot} dragged
 * @param {Spot} target
 */
export const dropPerson = (dragged, target) =>
  editAfresh([dragged, target], ([one, other]) => {
    const away = [one, other].find(({ cell }) => cell.absent);
    if (away) return toast(_("{who} is away that day.", { who: fullName(away.row) }));
    const joins = other.cell.duty_type && other.slot.tour.crew.length < store.month.max_crew;
    return seating([seat(one, dutyOf(other)), ...(joins ? [] : [seat(other, dutyOf(one))])]);
  });

/** @param {Spot[]} cells */
export const takeOff = (cells) => editAfresh(cells, (fresh) => seating(fresh.map((s) => seat(s))));

/**
 * The duties that a person may take on a day, as pairs of a value for `assign` and a label. A full
 * tour is offered once for each member, who then takes over the person's duty.
 * @param {Spot} spot
 */
function duties({ row, day, slot }) {
  const { depot_of, max_crew, other_work, slotOf } = store.month;
  const near = (group, depot) =>
    group === slot.group || (depot && depot === depot_of.get(slot.group));
  const tours = [...depot_of].flatMap(([group, depot]) => {
    const { tour } = slotOf(group, day);
    if (!tour || !near(group, depot)) return [];
    const name = `${group} · ${tour.duty_type}`;
    if (tour.crew.includes(row.id) || tour.crew.length < max_crew)
      return [[{ group }, [name, ...tour.crew.filter((id) => id !== row.id)].join(" · ")]];
    return tour.crew.map((other) => [
      { group, other },
      _("{tour}, in exchange with {who}", { tour: name, who: other }),
    ]);
  });
  const works = [...other_work].map(([work, name]) => [{ work }, name ?? work]);
  return [[{}, _("Free")], ...tours, ...works].map(([duty, text]) => [JSON.stringify(duty), text]);
}

function assign(value) {
  const { other, ...duty } = JSON.parse(value);
  return editAfresh(selected(), (cells) => {
    const seats = cells.filter(({ cell }) => !cell.absent).map((spot) => seat(spot, duty));
    const exchange = other ? [{ ...seat(cells[0], dutyOf(cells[0])), inspector: other }] : [];
    return seating([...seats, ...exchange]);
  });
}

/** The choice of a duty for the selected cells. Several can only be free or have other work. */
function dutyChoice(attributes) {
  const cells = selected();
  const offered = duties(current()).filter(([duty]) => cells.length < 2 || !JSON.parse(duty).group);
  const [chosen, differing] = new Set(cells.map((spot) => JSON.stringify(dutyOf(spot))));
  const choices = select(offered, chosen, attributes);
  if (differing || choices.value !== chosen) choices.selectedIndex = -1;
  return choices;
}

export function dutyField() {
  const disabled = selected().every(({ cell }) => cell.absent);
  const onchange = ({ target }) => assign(target.value);
  return labelled(_("Does"), dutyChoice({ id: "duty", disabled, onchange }));
}

export function askForDuty() {
  if (!store.month.max_crew) return toast(_("Crews are fixed in this month."));
  const { row, day } = current();
  const choices = dutyChoice({});
  const body = [
    hint(`${fullName(row)} · ${store.month.days[day].text}`),
    labelled(_("Does"), choices),
  ];
  dialog(_("Put on a tour, or take off"), body, {
    buttons: [choice(_("Apply"))],
    submit: () => void (choices.value && assign(choices.value)),
  });
}
