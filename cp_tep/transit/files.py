"""Weeks, plans and rules, to and from their JSON files."""

from __future__ import annotations

from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.documents import read_document
from cp_tep.files.endings import name_of
from cp_tep.files.json_text import write_json
from cp_tep.transit.model import PLAN_FORMAT, WEEK_FORMAT, Plan, Week, require_fit
from cp_tep.transit.rules import Terms
from cp_tep.validation import validate


def read_week(path: StrPath) -> Week:
    """Read a week.

    Parameters
    ----------
    path
        A JSON file, as `write_week` and ``cp-tep transit import`` write it.

    Returns
    -------
    Week
        Its tasks, rules and costs.

    Raises
    ------
    InputError
        With all the faults of the file.
    """
    if Path(path).suffix.lower() in {".zip", ".csv"} or Path(path).is_dir():
        raise InputError("is not a week; make one of it with `cp-tep transit import`", path)
    return validate(Week, {"name": name_of(path)} | read_document(path, WEEK_FORMAT), path)


def write_week(week: Week, path: StrPath) -> None:
    """Write a week as JSON, with every rule spelt out.

    Parameters
    ----------
    week
        What to write.
    path
        The file, which is replaced in one step.

    Raises
    ------
    InputError
        If the file cannot be written.
    """
    write_json(path, week.to_dict())


def read_plan(path: StrPath, week: Week | None = None) -> Plan:
    """Read a plan.

    Parameters
    ----------
    path
        A JSON file.
    week
        If given, the plan must name only its days and tasks.

    Returns
    -------
    Plan
        Legal or not.

    Raises
    ------
    InputError
        With all the faults of the file.
    """
    plan = validate(Plan, read_document(path, PLAN_FORMAT), path)
    if week is not None:
        require_fit(week, plan, path)
    return plan


def write_plan(plan: Plan, path: StrPath) -> None:
    """Write a plan as JSON.

    Parameters
    ----------
    plan
        What to write.
    path
        The file, which is replaced in one step.

    Raises
    ------
    InputError
        If the file cannot be written.
    """
    write_json(path, plan.to_dict())


def read_terms(path: StrPath) -> Terms:
    """The rules and costs in a file that holds only those, or in an earlier week."""
    data = read_document(path, WEEK_FORMAT)
    if data.get("format") == WEEK_FORMAT:
        timetable = Week.model_fields.keys() - Terms.model_fields
        data = {key: value for key, value in data.items() if key not in timetable}
    return validate(Terms, data, path)
