"""`pareto`."""

import typer

commands = typer.Typer()
