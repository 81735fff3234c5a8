"""One self-contained HTML page: no file, font or script is fetched, and users' text stays text.

A page's template begins with `{% extends "page.html" %}` and fills the block `body`; it may add to
the blocks `style` and `script`. templates/page.css lists the shared classes.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

TEMPLATES = Path(__file__).parent / "templates"


def render(template: Path, **context: object) -> str:
    """The text of a template, which may lie in any folder. A page needs a `title`."""
    return _environment(template.parent).get_template(template.name).render(context)


def number(value: float | None, digits: int = 0) -> str:
    """With commas between the thousands, and without trailing zeros."""
    if value is None:
        return "\u2013"
    text = f"{value:z,.{digits}f}"
    return text.rstrip("0").rstrip(".") if digits else text


def percent(share: float | None, digits: int = 1) -> str:
    return "\u2013" if share is None else f"{100 * share:.{digits}f}\u00a0%"


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent}
    return environment
