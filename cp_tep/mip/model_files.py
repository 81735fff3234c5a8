"""The integer program as an MPS or LP file, with every number in full.

Users' ids appear only in comments, as ASCII; the names of columns and rows hold indices.
"""

from __future__ import annotations

import io
import json
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from itertools import chain, pairwise

import numpy as np

from cp_tep.compiler import Compiled, InfeasibleError, compile_instance
from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath, ensure_writable, write_atomically
from cp_tep.files.endings import ending
from cp_tep.mip import tuning
from cp_tep.mip.formulation import all_tours, formulate
from cp_tep.mip.program import Program, names
from cp_tep.mip.size import require_memory
from cp_tep.model import Instance
from cp_tep.runtime.budget import Budget

_TERMS_A_LINE = 3  # some readers take no more than 255 characters a line
_LONGEST_ID = 200
_PIECES_A_CHECKPOINT = 1_000
_TICK_SECONDS = 0.05


class NoModelError(InputError):
    """The instance is proven infeasible before there is a model."""


def write_model(instance: Instance, path: StrPath) -> None:
    """Write the integer program of method `mip` to a file ending in `.mps` or `.lp`."""
    write_model_within(Budget(), instance, path)


def write_model_within(
    budget: Budget, instance: Instance, path: StrPath, inputs: Iterable[StrPath] = ()
) -> None:
    """`OutOfBudgetError` as soon as `budget` ends, even amid a long step; no file is touched."""
    if ending(path) not in (".mps", ".lp"):
        raise InputError("is no name for a model; end it in .mps or .lp", path)
    ensure_writable(path, inputs)
    content: Future[bytes] = Future()

    def build() -> None:
        try:
            content.set_result(_content(budget, instance, path))
        except BaseException as error:
            content.set_exception(error)

    # An executor's thread would be waited for at exit, even after Ctrl-C.
    threading.Thread(target=build, daemon=True).start()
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
    require_memory(compiled.problem, tuning.BYTES_TO_HOLD)
    program = formulate(compiled.problem, all_tours(compiled.problem))
    comment, body = ("*", _mps) if ending(path) == ".mps" else ("\\", _lp)
    legend, content = (f"{comment} {line}\n" for line in _legend(compiled)), io.BytesIO()
    for number, piece in enumerate(chain(legend, body(program))):
        if number % _PIECES_A_CHECKPOINT == 0:
            budget.checkpoint()
        content.write(piece.encode("ascii"))
    return content.getvalue()


def _legend(compiled: Compiled) -> Iterator[str]:
    timetable, instance = compiled.timetable, compiled.timetable.month.instance
    yield f"cp-tep model of {json.dumps(instance.name)[:_LONGEST_ID]}, to be maximised"
    yield "tour_G_D_K_S_S... is 1 if group G drives duty type K over these sections on day D"
    yield f"day 0: {instance.start_date}"
    for kind, ids in (
        ("group", timetable.group_index),
        ("duty type", timetable.type_index),
        ("section", timetable.section_index),
    ):
        yield from (f"{kind} {n}: {json.dumps(name)[:_LONGEST_ID]}" for name, n in ids.items())


def _mps(program: Program) -> Iterator[str]:
    columns, rows = names(program.columns), names(program.rows)
    yield "NAME cp-tep\nOBJSENSE\n    MAX\nROWS\n N  objective\n"
    for row, equal in zip(rows, program.lower == program.upper, strict=True):
        yield f" {'E' if equal else 'L'}  {row}\n"
    yield "COLUMNS\n"
    entries, inside = _grouped(program, len(columns), by_row=False), False
    for column, value, binary in zip(columns, program.value, program.binary, strict=True):
        if binary != inside:
            inside = binary
            yield f"    MARKER 'MARKER' '{'INTORG' if binary else 'INTEND'}'\n"
        yield f"    {column} objective {int(value)}\n"
        yield "".join(f"    {column} {rows[row]} {weight}\n" for row, weight in next(entries))
    yield "RHS\n"
    for row, limit in zip(rows, program.upper, strict=True):
        yield f"    RHS {row} {int(limit)}\n" if limit else ""
    yield "BOUNDS\n"
    yield from (f" UP BOUND {column} 1\n" for column in columns)
    yield "ENDATA\n"


def _lp(program: Program) -> Iterator[str]:
    columns, rows = names(program.columns), names(program.rows)

    def terms(entries: Iterable[tuple[int, int]]) -> str:
        words = [f"{weight:+} {columns[column]}" for column, weight in entries if weight]
        starts = range(0, len(words), _TERMS_A_LINE)
        return (
            "\n  ".join(" ".join(words[i : i + _TERMS_A_LINE]) for i in starts) or f"0 {columns[0]}"
        )

    yield f"Maximize\n objective: {terms(enumerate(map(int, program.value)))}\nSubject To\n"
    entries = _grouped(program, len(rows), by_row=True)
    for row, lower, upper in zip(rows, program.lower, program.upper, strict=True):
        yield f" {row}: {terms(next(entries))} {'=' if lower == upper else '<='} {int(upper)}\n"
    yield "Bounds\n"
    yield from (f" 0 <= {columns[column]} <= 1\n" for column in np.flatnonzero(~program.binary))
    yield "Binaries\n"
    yield from (f" {columns[column]}\n" for column in np.flatnonzero(program.binary))
    yield "End\n"


def _grouped(program: Program, count: int, by_row: bool) -> Iterator[Iterable[tuple[int, int]]]:
    """For each row its columns, or for each column its rows, with their coefficients."""
    own, other = (program.row, program.column) if by_row else (program.column, program.row)
    order = np.argsort(own, kind="stable")
    other, weights = other[order], program.coefficient[order].astype(np.int64)
    for first, end in pairwise(own[order].searchsorted(np.arange(count + 1)).tolist()):
        yield zip(other[first:end].tolist(), weights[first:end].tolist(), strict=True)
