"""Messages, looked up in gettext catalogues under the language of the current thread.

The source text is English, and its placeholders are those of `str.format`. Each other language has
a folder of .po files, one for each domain. They are merged when the language is first used, so
there is nothing to compile, and English needs neither a catalogue nor Babel.
"""

from __future__ import annotations

import gettext
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel.messages import Message
    from jinja2 import Environment

LANGUAGES = "en", "de"
CATALOGUES = Path(__file__).parent

_language = ContextVar("language", default="en")


def current_language() -> str:
    """The code of the language in which this thread writes."""
    return _language.get()


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Write in `language` inside the block; None keeps the current one.

    A new thread or process starts in English. An unknown language raises `InputError`.
    """
    if language is not None and language not in LANGUAGES:
        from cp_tep.errors import InputError, quote  # Its own messages need this module.

        raise InputError(f"language {quote(language)} is not known; give {' or '.join(LANGUAGES)}")
    token = _language.set(language or current_language())
    try:
        yield
    finally:
        _language.reset(token)


def _(message: str, /, **values: object) -> str:
    """The translation of `message`, with its `{placeholders}` filled from `values`."""
    text = _translations(current_language()).gettext(message) if message else ""
    return text.format(**values) if values else text


def ngettext(singular: str, plural: str, n: int, /, **values: object) -> str:
    """The form that fits the count `n`. It fills `{n}` too, unless `values` has an `n`."""
    text = _translations(current_language()).ngettext(singular, plural, n)
    return text.format(**{"n": n} | values)


def pgettext(context: str, message: str, /, **values: object) -> str:
    """As `_`, for an English text whose translation depends on where it stands."""
    text = _translations(current_language()).pgettext(context, message)
    return text.format(**values) if values else text


def N_(message: str) -> str:
    """Mark a constant for the catalogue; `_` translates it where it is used."""
    return message


def spellings(message: str) -> list[str]:
    """`message` in every language, for reading a file that was written in any of them."""
    return list(dict.fromkeys(_translations(language).gettext(message) for language in LANGUAGES))


def catalogue(domain: str) -> dict[str, list[str]]:
    """A domain's translations for a script: by English text, one form or singular and plural."""
    if current_language() == "en":
        return {}
    found = _read(CATALOGUES / current_language() / f"{domain}.po")
    return {forms(message.id)[0]: forms(message.string) for message in found if not message.context}


def forms(text: str | Sequence[str] | None) -> list[str]:
    """The one form of a catalogue's text, or its singular and plural."""
    return [text] if isinstance(text, str) else list(text or [""])


def install(environment: Environment) -> None:
    """Give templates `_`, `ngettext`, `pgettext`, `{% trans %}` and `current_language`."""
    environment.add_extension("jinja2.ext.i18n")
    environment.policies["ext.i18n.trimmed"] = True
    environment.globals.update(_=_, gettext=_, ngettext=ngettext, pgettext=pgettext)
    environment.globals.update(current_language=current_language)


@cache
def _translations(language: str) -> gettext.NullTranslations:
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import Catalog, mofile

    merged = Catalog(language, fuzzy=False)
    for path in sorted((CATALOGUES / language).glob("*.po")):
        for message in _read(path):
            merged[message.id] = message
    compiled = io.BytesIO()
    mofile.write_mo(compiled, merged)
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


@cache
def _read(path: Path) -> list[Message]:
    """The translated messages of a .po file."""
    from babel.messages.pofile import read_po

    found = read_po(io.BytesIO(path.read_bytes()))
    return [message for message in found if message.id and all(forms(message.string))]
