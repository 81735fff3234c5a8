"""The public surface as a set of lines. `python -m tests.surface` prints it, for a release."""

import dataclasses
import inspect

import typer

import cp_tep
import cp_tep.transit
from cp_tep.cli import running
from cp_tep.cli.app import app
from cp_tep.solver.methods import METHODS


def surface():
    lines = {f"method {name}" for name in METHODS}
    lines |= {f"exit {k} {v}" for k, v in vars(running).items() if k.startswith("EXIT_")}
    for module in (cp_tep, cp_tep.transit):
        for name in module.__all__:
            lines |= set(_library(f"{module.__name__}.{name}", getattr(module, name)))
    return lines | set(_command("cp-tep", typer.main.get_command(app)))


def _library(name, value):
    yield name
    if inspect.isfunction(value):
        for index, parameter in enumerate(inspect.signature(value).parameters.values()):
            place = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else index
            needed = (
                parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
            )
            yield f"{name} {'needs' if needed else 'takes'} {parameter.name} ({place})"
    elif dataclasses.is_dataclass(value):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(value))
    else:
        yield from (f"{name}.{field}" for field in getattr(value, "model_fields", ()))


def _command(name, command):
    yield name
    for parameter in command.params:
        for flag in (*parameter.opts, *parameter.secondary_opts):
            if flag.startswith("-"):
                yield f"{name} {'needs' if parameter.required else 'takes'} {flag}"
    for word, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", inner)


if __name__ == "__main__":
    print("\n".join(sorted(surface())))
