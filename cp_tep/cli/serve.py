"""`serve`: the planner's desk in the browser."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cp_tep.cli.options import INSTANCE_FORMS
from cp_tep.cli.prepare import compiling_kernels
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
        with compiling_kernels(1):  # while the planner chooses or fills in a month
            server.run()


def _announce(files: MonthFiles) -> None:
    tell(f"On the desk: {files.instance}, with the plan {files.plan}.")
