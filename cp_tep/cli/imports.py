"""`convert`, `init` and `import`."""

import typer

commands = typer.Typer()
