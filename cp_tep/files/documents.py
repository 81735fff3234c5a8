"""Instances and plans, to and from their files. Workbook libraries load only when needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from cp_tep.errors import InputError, quote
from cp_tep.faults import naming
from cp_tep.files import endings
from cp_tep.files.atomic import ALSO_AN_INPUT, StrPath, ensure_writable
from cp_tep.files.endings import CSV_ENDINGS, WORKBOOK_ENDINGS, ending, is_folder, names_folder
from cp_tep.files.json_text import read_json, write_json
from cp_tep.language import _, speaking
from cp_tep.model import Instance, Plan
from cp_tep.model.instance import FileName
from cp_tep.model.plan import require_known_ids
from cp_tep.validation import validate

Data = dict[str, Any]


def read_instance(path: StrPath) -> Instance:
    """Read a month.

    Parameters
    ----------
    path
        A JSON file, an .xlsx or .ods workbook, or a folder of CSV files.

    Returns
    -------
    Instance
        The validated month. What was read with a doubt gives an `InputWarning`.

    Raises
    ------
    InputError
        With every fault of the file, each with its place and a remedy.
    """
    return read_amended_instance(path, lambda data: data)


def read_amended_instance(path: StrPath, amend: Callable[[Data], Data]) -> Instance:
    """The instance in a file that may be complete only after `amend` has added to its data."""
    named = {"name": FileName(endings.name_of(path))}
    if ending(path) in WORKBOOK_ENDINGS or is_folder(path):
        from cp_tep.files.workbook.layout import title_of
        from cp_tep.files.workbook.reading import read_workbook

        data, places = read_workbook(path)
        with naming(title_of):
            return places.validate(Instance, amend(named | data))
    if ending(path) in CSV_ENDINGS:
        raise InputError(_("is one table, but an instance has several; name their folder"), path)
    return validate(Instance, amend(named | read_document(path, "cp-tep/instance")), path)


def write_instance(instance: Instance, path: StrPath, *, language: str | None = None) -> None:
    """Write a month, whole or not at all.

    Parameters
    ----------
    instance
        The month.
    path
        A workbook if it ends in .xlsx, a folder of CSV files if it has no ending, else JSON.
    language
        "en" or "de", for the titles and help of a workbook or of CSV files. English by default.

    Raises
    ------
    InputError
        If the path cannot be written, or the month is too large for a workbook.
    """
    endings.require_instance_ending(path)
    data = instance.to_dict()
    if isinstance(instance.name, FileName):  # A month without a name stays without one.
        del data["name"]
    with speaking(language):
        if names_folder(path) or ending(path) == ".xlsx":
            from cp_tep.files.workbook.writing import write_book, write_folder

            (write_folder if names_folder(path) else write_book)(data, path)
        else:
            write_json(path, data)


def language_of(path: StrPath) -> str:
    """The language of the sheets' names in an instance's file, which a copy of it should keep."""
    if ending(path) not in WORKBOOK_ENDINGS and not is_folder(path):
        return "en"
    from cp_tep.files.workbook.sheets import has_german_names

    return "de" if has_german_names(path) else "en"


def ensure_instance_writable(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Fail before any work if `write_instance` would fail, or would replace one of `inputs`."""
    endings.require_instance_ending(path)
    if not is_folder(path):
        ensure_writable(path, inputs)
    elif any(is_folder(source) and Path(path).samefile(source) for source in inputs):
        raise InputError(_(ALSO_AN_INPUT), path)


def read_plan(path: StrPath, instance: Instance | None = None) -> Plan:
    """Read a plan.

    Parameters
    ----------
    path
        A JSON file, or a list of tours in a CSV file or a workbook.
    instance
        The plan's month. If it is given, an id that it lacks is a fault.

    Returns
    -------
    Plan
        The plan as it stands; `check` says whether it is legal.

    Raises
    ------
    InputError
        With every fault of the file, each with its place and a remedy.
    """
    if ending(path) in CSV_ENDINGS + WORKBOOK_ENDINGS:
        from cp_tep.files.tour_list import read_tour_list

        return read_tour_list(path, instance)
    plan = validate(Plan, read_document(path, "cp-tep/plan"), path)
    if instance is not None:
        require_known_ids(instance, plan, path)
    return plan


def write_plan(plan: Plan, path: StrPath) -> None:
    """Write a plan, whole or not at all.

    Parameters
    ----------
    plan
        The plan.
    path
        A list of the tours, without the score, if it ends in .xlsx or .csv; else JSON.

    Raises
    ------
    InputError
        If the path cannot be written.
    """
    endings.require_plan_ending(path)
    if ending(path) in (".xlsx", ".csv"):
        from cp_tep.files.tour_list import write_tour_list

        write_tour_list(plan, path)
    else:
        write_json(path, plan.to_dict())


def read_document(path: StrPath, expected_format: str, version: int = 1) -> Data:
    """A JSON object; one fault, not dozens, if the file is of another kind or a later version."""
    data = read_json(path)
    if not isinstance(data, dict):
        raise InputError(
            _(
                "is not a {expected_format} file: it must be one JSON object",
                expected_format=expected_format,
            ),
            path,
        )
    found = data.get("format")
    if isinstance(found, str) and found.startswith("cp-tep/") and found != expected_format:
        raise InputError(
            _(
                "format is {found}, but {expected_format} is needed here; check the order"
                " of the files",
                found=quote(found),
                expected_format=quote(expected_format),
            ),
            path,
        )
    if isinstance(data.get("version"), int) and data["version"] > version:
        raise InputError(
            _("version {version} is newer than this cp-tep; upgrade it", version=data["version"]),
            path,
        )
    return data
