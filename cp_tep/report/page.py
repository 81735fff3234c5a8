"""One self-contained HTML page: no file, font or script is fetched, and users' text stays text.

A page's template begins with `{% extends "page.html" %}` and fills the block `body`; it may add to
the blocks `style` and `script`. templates/page.css lists the shared classes.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cp_tep.language import install, number, percent

__all__ = ["TEMPLATES", "number", "percent", "render"]

TEMPLATES = Path(__file__).parent / "templates"


def render(template: Path, **context: object) -> str:
    """The text of a template, which may lie in any folder. A page needs a `title`."""
    return _environment(template.parent).get_template(template.name).render(context)


def _scale(values: Iterable[float | None], maxima: Iterable[float | None] = ()) -> float:
    """A full bar: room for every value, and for each maximum that would not dwarf the bars."""
    largest = max([0, *filter(None, values)])
    return max([largest, *(most for most in maxima if most and most <= 4 * largest)]) or 1


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "scale": _scale}
    install(environment)
    return environment
