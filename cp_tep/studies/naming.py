"""The instances of a batch, each under a name of its own that stays the same in later runs."""

from __future__ import annotations

import ast
import hashlib
import itertools
import os
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from cp_tep.errors import InputError, quote
from cp_tep.files.atomic import StrPath
from cp_tep.files.documents import read_instance
from cp_tep.files.endings import file_stem
from cp_tep.files.text import warn
from cp_tep.model import Instance
from cp_tep.studies.folder import LEDGER, Folder, LedgerEntry, read_ledger

Source = Instance | StrPath


@dataclass
class BatchMonth:
    """An instance in a folder. `changed` says that the results under its name are of another."""

    instance: Instance
    entry: LedgerEntry
    name: str = ""
    changed: bool = False


def distinct(sources: Iterable[Source]) -> list[Source]:
    """Without a file that is given for the second time."""
    if isinstance(sources, Instance | str | os.PathLike):
        sources = [sources]
    found: dict[object, Source] = {}
    for each in sources:
        found.setdefault(id(each) if isinstance(each, Instance) else os.path.realpath(each), each)
    if not found:
        raise InputError("no instance is given; give at least one")
    return list(found.values())


def member_of(source: Source, folder: StrPath) -> BatchMonth:
    instance = source if isinstance(source, Instance) else read_instance(source)
    origin = instance.name
    if not isinstance(source, Instance):
        place = os.path.realpath(source)
        # Relative, so that a project can be moved as a whole. Windows has none between drives.
        with suppress(ValueError):
            place = os.path.relpath(place, os.path.realpath(folder))
        origin += f" in {place.replace(os.sep, '/')!a}"
    return BatchMonth(instance, LedgerEntry(source=origin, fingerprint=fingerprint(instance)))


def batch_files(folder: Path) -> list[tuple[Path, Path]] | None:
    """The file of each month that `solve` has planned there, with its plan; None for no batch."""
    if not (folder / LEDGER).is_file():
        return None
    pairs = []
    for name, entry in read_ledger(folder / LEDGER).instances.items():
        if not (plan := folder / f"{name}.plan.json").is_file():
            warn(f"has no plan of {quote(name)}, which is left out", folder)
            continue
        try:
            place = ast.literal_eval(re.split(r""" in (?=['"])""", entry.source)[-1])
            pairs.append((Path(os.path.normpath(folder.resolve() / place)), plan))
        except (SyntaxError, TypeError, ValueError):
            fault = f"does not say which file {quote(name)} is from"
            raise InputError(f"{fault}; give each month with its plan", folder) from None
    return pairs


def fingerprint(instance: Instance) -> str:
    """The same for any spelling or file format, and when a later version adds optional keys."""
    text = instance.model_dump_json(exclude={"note"}, exclude_defaults=True)
    return hashlib.sha256(text.encode()).hexdigest()


def assign_names(members: Sequence[BatchMonth], folder: Folder) -> None:
    """Recognise each by its content and place, else by either; the rest get new names."""
    unclaimed = dict(folder.ledger.instances)
    keys: list[Callable[[LedgerEntry], object]] = [
        lambda entry: (entry.fingerprint, entry.source),
        lambda entry: entry.fingerprint,
        lambda entry: entry.source,
    ]
    for key, member in itertools.product(keys, members):
        alike = (name for name, entry in unclaimed.items() if key(entry) == key(member.entry))
        if not member.name and (name := next(alike, None)):
            known = unclaimed.pop(name)
            member.name, member.changed = name, known.fingerprint != member.entry.fingerprint
            if not member.changed:
                member.entry = known.model_copy(update={"source": member.entry.source})
    for member in members:
        taken = [*folder.ledger.instances, *(each.name for each in members)]
        member.name = member.name or free_name(member.instance.name, taken)


def free_name(wanted: str, taken: Collection[str]) -> str:
    """Fit for a file, and unlike the `taken` ones even on a disk that ignores case."""
    name = file_stem(wanted)
    folded = {each.casefold() for each in taken}
    names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
    return next(each for each in names if each.casefold() not in folded)
