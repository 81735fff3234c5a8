"""`diff` and `next`."""

import typer

commands = typer.Typer()
