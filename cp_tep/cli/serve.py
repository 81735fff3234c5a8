"""`serve`: the planner's desk in the browser."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import wait
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import INSTANCE_FORMS
from cp_tep.cli.terminal import say, tell

if TYPE_CHECKING:
    from cp_tep.web.month_files import MonthFiles

commands = typer.Typer()


@commands.command()
def serve(
    instance: Annotated[
        Path | None,
        typer.Argument(
            metavar="[INSTANCE]", help=f"{INSTANCE_FORMS} Default: choose one in the page."
        ),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Argument(metavar="[PLAN]", help="Default: NAME.plan.json beside the instance."),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="Default: 0, any free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Open the planner's desk in the browser: solve, edit and export a month."""
    import webbrowser

    from cp_tep.runtime.threads import in_thread
    from cp_tep.web.server import Server
    from cp_tep.web.workspace import Workspace

    with closing(Workspace(announce=_announce)) as workspace:
        server = Server(workspace, port)
        if instance:
            workspace.open(instance, plan)
        say(server.address)
        tell("The desk is at this address, for this computer only. Ctrl-C ends it; edits are kept.")
        if browser:
            in_thread(webbrowser.open, server.address)
        with _compiling_kernels():
            server.run()


@contextmanager
def _compiling_kernels() -> Iterator[None]:
    """On a first run, they are compiled while the planner chooses or fills in a month.

    A process of its own does that, so the desk stays quick. If it fails, Solve compiles them.
    """
    from cp_tep.runtime.budget import Budget
    from cp_tep.runtime.processes import run_in_child
    from cp_tep.runtime.threads import in_thread

    budget = Budget()
    child = in_thread(run_in_child, _load_kernels, bool, budget)
    try:
        yield
    finally:
        budget.close()
        wait([child])


def _load_kernels(_report: object, _folder: Path) -> None:
    from cp_tep.solver.warm_up import load_kernels

    load_kernels(crews=True)
    load_kernels(crews=False)


def _announce(files: MonthFiles) -> None:
    tell(f"On the desk: {files.instance}, with the plan {files.plan}.")
