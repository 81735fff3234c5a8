"""Keeping the catalogues in step with the source: `python -m cp_tep.language [DOMAIN ...]`."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from babel.messages import Catalog, Message, extract, pofile

from cp_tep.language.messages import CATALOGUES, forms

DOMAINS = {
    "checker": ("model/**/*", "checker/**/*"),
    "desk": ("web/**/*",),
    "files": ("*.py", "files/*.py", "files/tables/**/*", "files/leave/*", "cli/imports.py"),
    "planning": ("planning/**/*",),
    "report": ("report/**/*", "cli/check.py", "cli/exports.py"),
    "region": ("files/bast/*", "learning/*"),
    "studies": ("studies/**/*", "cli/worth.py"),
    "workbook": ("files/workbook/*",),
}
"""The sources of each catalogue, inside the package."""

_JINJA = "jinja2.ext:babel_extract"
_EXTRACTORS = {".py": "python", ".js": "javascript", ".html": _JINJA, ".svg": _JINJA}
_OPTIONS = {"trimmed": "true", "silent": "false", "extensions": "jinja2.ext.do"}
_PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)\w")


def extracted(domain: str, language: str) -> Catalog:
    """The messages in a domain's sources, with the translations that the catalogues hold."""
    catalogue = Catalog(language, fuzzy=False)
    known = _stored(domain, language)
    paths = {path for pattern in DOMAINS[domain] for path in CATALOGUES.parent.glob(pattern)}
    for path in sorted(path for path in paths if path.suffix in _EXTRACTORS):
        found = extract.extract_from_file(_EXTRACTORS[path.suffix], path, options=_OPTIONS)
        for _line, text, _comments, context in found:
            stored = known.get(text, context)
            message = catalogue.add(text, stored.string if stored else None, context=context)
            message.flags.clear()  # Babel takes the "% o" of "5 % of" for a placeholder.
    return catalogue


def update(domain: str, language: str) -> None:
    """Add a domain's new messages to its .po file, and drop those that are gone.

    A new message takes the translation that another domain has for it.
    """
    catalogue = extracted(domain, language)
    for other in DOMAINS:
        known = _stored(other, language)
        for message in catalogue:
            stored = known.get(message.id, message.context)
            if stored and not any(forms(message.string)):
                message.string = stored.string
    body = io.BytesIO()
    pofile.write_po(body, catalogue, width=100, omit_header=True)
    fields = "Language", "Plural-Forms", "Content-Type"
    header = [f'"{key}: {value}\\n"\n' for key, value in catalogue.mime_headers if key in fields]
    opening = f'msgid ""\nmsgstr ""\n{"".join(header)}\n'.encode()
    _path(domain, language).write_bytes((opening + body.getvalue()).rstrip() + b"\n")


def faults(domain: str, language: str) -> Iterator[str]:
    """Each message that has no translation, other placeholders, or a rival in another domain."""
    others = {other: _stored(other, language) for other in DOMAINS if other != domain}
    for message in extracted(domain, language):
        if not message.id:
            continue
        place = f"{language}/{domain}.po: {message.id!r}"
        if not all(forms(message.string)):
            yield f"{place} has no translation"
        elif _placeholders(message.id) != _placeholders(message.string):
            yield f"{place} has other placeholders in its translation"
        else:
            for other in (name for name, known in others.items() if _differs(message, known)):
                yield f"{place} is translated otherwise in {other}.po; agree, or use pgettext"


def _differs(message: Message, catalogue: Catalog) -> bool:
    rival = catalogue.get(message.id, message.context)
    return bool(rival and rival.string and forms(rival.string)[0] != forms(message.string)[0])


def _placeholders(text: str | Sequence[str] | None) -> list[set[str]]:
    return [set(_PLACEHOLDER.findall(form)) for form in forms(text)]


def _path(domain: str, language: str) -> Path:
    return CATALOGUES / language / f"{domain}.po"


def _stored(domain: str, language: str) -> Catalog:
    path = _path(domain, language)
    return pofile.read_po(io.BytesIO(path.read_bytes() if path.exists() else b""), language)
