"""Every plan of a tiny instance, judged by the checker alone."""

from itertools import product

from cp_tep.checker import Schedule
from cp_tep.checker.judge import bare_verdict
from cp_tep.model import Plan, Tour
from cp_tep.model.month import Month


def all_plans(instance):
    month, choices = Month(instance), []
    for group, day in product(instance.groups, range(instance.days)):
        tours = [
            Tour(group=group.id, date=instance.date_of(day), duty_type=kind.id, sections=route)
            for kind in instance.duty_types
            for route in product(group.sections, repeat=month.shape(kind).controls)
        ]
        choices.append([None, *tours])
    for chosen in product(*choices):
        yield Plan(tours=tuple(filter(None, chosen)))


def checker(instance):
    """`check` for many plans of one instance, without its advice."""
    month = Month(instance)
    return lambda plan: bare_verdict(Schedule(instance, plan, month))


def optimum(instance):
    """The best objective, or None if no plan is legal."""
    verdicts = map(checker(instance), all_plans(instance))
    return max((verdict.objective for verdict in verdicts if verdict.legal), default=None)
