"""Texts, dates and numbers in the reader's language: English, or German inside `speaking("de")`."""

from cp_tep.language.formats import date_text, day_text, month_text, number, percent, weekday_text
from cp_tep.language.messages import (
    LANGUAGES,
    N_,
    _,
    catalogue,
    current_language,
    install,
    ngettext,
    pgettext,
    speaking,
    spellings,
)

__all__ = [
    "LANGUAGES",
    "N_",
    "_",
    "catalogue",
    "current_language",
    "date_text",
    "day_text",
    "install",
    "month_text",
    "ngettext",
    "number",
    "percent",
    "pgettext",
    "speaking",
    "spellings",
    "weekday_text",
]
