"""Short ways to state a case. Tours are 8 h paid and 8.5 h long; day 0 is a Monday."""

from cp_tep.checker import Schedule, check
from tests.builders import date, instance, plan, tour


def person(*fixed, id="P", group="G", **keys):
    return {"id": id, "group": group, "fixed": fixed} | keys


def entry(day, kind, until=None, **keys):
    return {"date": date(day), "kind": kind, "until": until and date(until)} | keys


def duty(day, start="08:00", end="16:00", until=None, **keys):
    return entry(day, "duty", until, start=start, end=end, **keys)


def kinds(**keys_by_id):
    """The three usual duty types, with more keys."""
    starts = {"early": "06:00", "late": "13:00", "night": "22:00"}
    return [{"id": id, "start": start} | keys_by_id.get(id, {}) for id, start in starts.items()]


def tours(*days, duty_type="early"):
    return [tour(day, duty_type) for day in days]


def verdict(planned, *people, **changes):
    return check(instance(inspectors=people or [person()], **changes), plan(*planned))


def broken(planned, *people, **changes):
    return [finding.rule for finding in verdict(planned, *people, **changes).violations]


def message(planned, *people, **changes):
    [finding] = verdict(planned, *people, **changes).violations
    return str(finding)


def schedule(planned, *people, **changes):
    return Schedule(instance(inspectors=people or [person()], **changes), plan(*planned))
