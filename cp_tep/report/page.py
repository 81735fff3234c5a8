"""One self-contained HTML page: no file, font or script is fetched, and users' text stays text.

A page's template begins with `{% extends "page.html" %}` and fills the block `body`; it may add to
the blocks `style` and `script`. templates/shared.css lists the shared classes.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cp_tep.language import day_text, install, month_text, number, percent, weekday_text
from cp_tep.report.looks import scale

__all__ = ["TEMPLATES", "number", "percent", "render"]

TEMPLATES = Path(__file__).parent / "templates"


def render(template: Path, **context: object) -> str:
    """The text of a template, which may lie in any folder. A page needs a `title`."""
    return _environment(template.parent).get_template(template.name).render(context)


@cache
def _environment(folder: Path) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "percent": percent, "scale": scale}
    environment.filters |= {"day": day_text, "month": month_text, "weekday": weekday_text}
    install(environment)
    return environment
