"""The list of commands, and the one place where an error becomes a message and an exit code."""

from __future__ import annotations

import gc
import io
import os
import sys
import threading
import warnings
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Annotated, Any

import typer

from cp_tep.cli.interrupts import Stopped, exit_on_signals
from cp_tep.cli.running import EXIT_BAD_INPUT, EXIT_NO_PLAN
from cp_tep.cli.terminal import say, tell
from cp_tep.errors import InputError, InputWarning, SolverError

_MODULES = (
    "solve",
    "check",
    "verify",
    "serve",
    "exports",
    "planning",
    "cover",
    "next_month",
    "worth",
    "pareto",
    "imports",
    "traffic",
    "learn",
    "samples",
    "bench",
    "prepare",
)
"""Each has a `typer.Typer` called `commands`. The help lists them in this order."""

app = typer.Typer(
    name="cp-tep",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _module in _MODULES:
    app.add_typer(import_module(f"cp_tep.cli.{_module}").commands)
app.add_typer(import_module("cp_tep.cli.transit").commands, name="transit")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"cp-tep {version('cp-tep')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", is_eager=True, callback=_print_version, help="Show the version."),
    ] = False,
) -> None:
    """Plan control tours and duty rosters for toll enforcement, with a proven gap."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Imports and numba make many objects and little garbage, so collecting often only costs time.
    gc.set_threshold(100_000)
    _print_warnings()
    code = _exit_code()
    gc.freeze()
    if threading.active_count() > 1:
        # An engine was left behind. Native code can crash if Python shuts down beneath it.
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(code)
    sys.exit(code)


def _print_warnings() -> None:
    """Each of ours once, as a plain line, whatever PYTHONWARNINGS says."""
    show_other, tell_once = warnings.showwarning, cache(tell)

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if isinstance(message, InputWarning):
            tell_once(f"warning: {message}")
        else:
            show_other(message, *details, **more)

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


def _exit_code() -> int:
    try:
        with exit_on_signals():
            app(prog_name="cp-tep")
    except Stopped as end:
        tell("Stopped. No file is half written.")
        return int(end.code or 0)
    except SystemExit as end:
        return int(end.code or 0)
    except InputError as error:
        first, *others = error.lines()
        tell(f"error: {first}", *others)
        return EXIT_BAD_INPUT
    except SolverError as error:
        tell(f"error: {error}")
        return EXIT_NO_PLAN
    except MemoryError:
        tell("error: there is not enough memory; plan fewer days or regions at once")
        return EXIT_NO_PLAN
    return 0
