"""`transit`."""

import typer

commands = typer.Typer()
