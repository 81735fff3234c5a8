"""The integer program as an MPS or LP file, with every number in full.

Users' ids appear only in comments, as ASCII; the names of columns and rows hold indices.
"""

from __future__ import annotations

import io
import json
from collections.abc import Iterable, Iterator
from concurrent.futures import wait
from itertools import chain, pairwise

import numpy as np

from cp_tep.compiler import Compiled, InfeasibleError, compile_instance
from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath, ensure_writable, write_atomically
from cp_tep.files.endings import ending
from cp_tep.linear import Formulation, Restriction
from cp_tep.linear.program import Program, names
from cp_tep.mip import tuning
from cp_tep.mip.size import all_tours
from cp_tep.model import Instance
from cp_tep.runtime.budget import Budget
from cp_tep.runtime.threads import in_thread

_TERMS_A_LINE = 3  # some readers take no more than 255 characters a line
_LONGEST_ID = 200
_FULL = ".17g"  # Every digit of a double, and no point in a whole number.
_PIECES_A_CHECKPOINT = 1_000
_TICK_SECONDS = 0.05


class NoModelError(InputError):
    """The instance is proven infeasible before there is a model."""


def write_model(instance: Instance, path: StrPath) -> None:
    """Write the integer program of method `mip` to a file, for any other solver.

    Parameters
    ----------
    instance
        The month.
    path
        It ends in ``.mps`` or ``.lp``, which decides the format.

    Raises
    ------
    InputError
        If the file cannot be written, the model does not fit into memory, or the month is proven
        infeasible before there is a model.
    """
    write_model_within(Budget(), instance, path)


def write_model_within(
    budget: Budget, instance: Instance, path: StrPath, inputs: Iterable[StrPath] = ()
) -> None:
    """`OutOfBudgetError` as soon as `budget` ends, even amid a long step; no file is touched."""
    if ending(path) not in (".mps", ".lp"):
        raise InputError("is no name for a model; end it in .mps or .lp", path)
    ensure_writable(path, inputs)
    content = in_thread(_content, budget, instance, path)
    try:
        while not wait([content], _TICK_SECONDS).done:
            budget.checkpoint()
    finally:
        budget.close()
    write_atomically(path, content.result())


def _content(budget: Budget, instance: Instance, path: StrPath) -> bytes:
    try:
        compiled = compile_instance(instance, None, budget.checkpoint)
    except InfeasibleError as error:
        raise NoModelError(
            f"is not written, as the instance is infeasible: {error}", path
        ) from error
    tours = all_tours(compiled.problem, tuning.BYTES_TO_HOLD)
    program = Formulation(Restriction.whole(compiled.problem, tours)).program
    comment, body = ("*", _mps) if ending(path) == ".mps" else ("\\", _lp)
    legend, content = (f"{comment} {line}\n" for line in _legend(compiled)), io.BytesIO()
    for number, piece in enumerate(chain(legend, body(program))):
        if number % _PIECES_A_CHECKPOINT == 0:
            budget.checkpoint()
        content.write(piece.encode("ascii"))
    return content.getvalue()


def _legend(compiled: Compiled) -> Iterator[str]:
    timetable, instance = compiled.timetable, compiled.timetable.month.instance
    yield f"cp-tep model of {_quoted(instance.name)}, to be maximised"
    yield "tour_G_D_K_S_S... is 1 if group G drives duty type K over these sections on day D"
    yield f"day 0: {instance.start_date}"
    yield from (f"duty type {n}: {_quoted(kind.id)}" for n, kind in enumerate(timetable.duty_types))
    if compiled.problem.crews and compiled.duties:
        sizes = compiled.problem.crews.seats.size
        yield from (f"duty type {n} has a crew of {size}" for n, size in enumerate(sizes))
        yield "seat_P_D_G_J is 1 if inspector P has duty J in group G on day D"
        yield from (f"duty {n}: {_quoted(name)}" for name, n in compiled.duties.type_index.items())
        yield from (f"inspector {n}: {_quoted(p.id)}" for n, p in enumerate(instance.inspectors))
    for kind, ids in (
        ("group", timetable.group_index),
        ("section", timetable.section_index),
    ):
        yield from (f"{kind} {n}: {_quoted(name)}" for name, n in ids.items())


def _quoted(name: str) -> str:
    return json.dumps(name)[:_LONGEST_ID]


def _mps(program: Program) -> Iterator[str]:
    columns, rows = names(program.columns), names(program.rows)
    yield "NAME cp-tep\nOBJSENSE\n    MAX\nROWS\n N  objective\n"
    for row, equal in zip(rows, program.lower == program.upper, strict=True):
        yield f" {'E' if equal else 'L'}  {row}\n"
    yield "COLUMNS\n"
    entries, inside = _grouped(program, len(columns), by_row=False), False
    for column, value, integer in zip(columns, program.value, program.integer, strict=True):
        if integer != inside:
            inside = integer
            yield f"    MARKER 'MARKER' '{'INTORG' if integer else 'INTEND'}'\n"
        yield f"    {column} objective {value:{_FULL}}\n"
        yield "".join(f"    {column} {rows[row]} {a:{_FULL}}\n" for row, a in next(entries))
    yield "    MARKER 'MARKER' 'INTEND'\nRHS\n" if inside else "RHS\n"
    for row, limit in zip(rows, program.upper, strict=True):
        yield f"    RHS {row} {limit:{_FULL}}\n" if limit else ""
    yield "BOUNDS\n"
    for column, least, most in zip(columns, program.least, program.most, strict=True):
        yield f" LO BOUND {column} {least:{_FULL}}\n" if least else ""
        yield f" UP BOUND {column} {most:{_FULL}}\n"
    yield "ENDATA\n"


def _lp(program: Program) -> Iterator[str]:
    columns, rows = names(program.columns), names(program.rows)

    def terms(entries: Iterable[tuple[int, float]]) -> str:
        words = [f"{weight:+{_FULL}} {columns[column]}" for column, weight in entries if weight]
        starts = range(0, len(words), _TERMS_A_LINE)
        lines = (" ".join(words[i : i + _TERMS_A_LINE]) for i in starts)
        return "\n  ".join(lines) or f"0 {columns[0]}"

    yield f"Maximize\n objective: {terms(enumerate(program.value.tolist()))}\nSubject To\n"
    entries = _grouped(program, len(rows), by_row=True)
    for row, lower, upper in zip(rows, program.lower, program.upper, strict=True):
        sense = "=" if lower == upper else "<="
        yield f" {row}: {terms(next(entries))} {sense} {upper + 0:{_FULL}}\n"
    yield "Bounds\n"
    for column, least, most in zip(columns, program.least, program.most, strict=True):
        yield f" {least:{_FULL}} <= {column} <= {most:{_FULL}}\n"
    yield "Generals\n"
    yield from (f" {columns[column]}\n" for column in np.flatnonzero(program.integer))
    yield "End\n"


def _grouped(program: Program, count: int, by_row: bool) -> Iterator[Iterable[tuple[int, float]]]:
    """For each row its columns, or for each column its rows, with their coefficients."""
    own, other = (program.row, program.column) if by_row else (program.column, program.row)
    order = np.argsort(own, kind="stable")
    other, weights = other[order], program.coefficient[order]
    for first, end in pairwise(own[order].searchsorted(np.arange(count + 1)).tolist()):
        yield zip(other[first:end].tolist(), weights[first:end].tolist(), strict=True)
