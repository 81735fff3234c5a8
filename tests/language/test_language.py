import datetime as dt
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import jinja2
import pytest

from cp_tep import language
from cp_tep.errors import InputError
from cp_tep.language import _, catalogues, messages, ngettext, pgettext, speaking

SOURCE = """
_("Hello {name}", name=name)
ngettext("{n} tour", "{n} tours", count)
pgettext("verb", "Plan")
"""
GERMAN = """
msgid "Hello {name}"
msgstr "Grüß dich, {name}"

msgid "{n} tour"
msgid_plural "{n} tours"
msgstr[0] "{n} Tour"
msgstr[1] "{n} Touren"

msgctxt "verb"
msgid "Plan"
msgstr "Planen"
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A package with one source file and its German catalogue."""
    (tmp_path / "report").mkdir()
    (tmp_path / "report" / "a.py").write_text(SOURCE)
    (tmp_path / "language" / "de").mkdir(parents=True)
    (tmp_path / "language" / "de" / "report.po").write_text(GERMAN, "utf-8")
    for module in (messages, catalogues):
        monkeypatch.setattr(module, "CATALOGUES", tmp_path / "language")
    messages._translations.cache_clear()
    yield tmp_path
    messages._translations.cache_clear()


@pytest.mark.parametrize("domain", catalogues.DOMAINS)
def test_every_message_has_a_german_translation_with_its_placeholders(domain):
    assert list(catalogues.faults(domain, "de")) == []


def test_messages_follow_the_language_of_their_thread(folder):
    def texts():
        tours = [ngettext("{n} tour", "{n} tours", n) for n in (1, 2)]
        return [_("Hello {name}", name="{x}"), *tours, pgettext("verb", "Plan"), _("Plan"), _("")]

    english = ["Hello {x}", "1 tour", "2 tours", "Plan", "Plan", ""]
    with ThreadPoolExecutor(1) as pool:
        pool.submit(texts).result()
        with speaking("de"), speaking(None):
            assert texts() == ["Grüß dich, {x}", "1 Tour", "2 Touren", "Planen", "Plan", ""]
            assert pool.submit(texts).result() == english
    assert texts() == english
    assert language.spellings("Hello {name}") == ["Hello {name}", "Grüß dich, {name}"]


def test_a_template_translates_and_escapes(folder):
    environment = jinja2.Environment(autoescape=True)
    language.install(environment)
    template = environment.from_string('{{ _("Hello {name}", name="<b>") }}')
    with speaking("de"):
        assert template.render() == "Grüß dich, &lt;b&gt;"
        assert language.catalogue("report")["{n} tour"] == ["{n} Tour", "{n} Touren"]


def test_an_update_keeps_translations_and_names_each_kind_of_fault(folder):
    (folder / "report" / "b.html").write_text('{{ _("New") }} {{ _("Shared") }}')
    (folder / "language/de/desk.po").write_text(
        'msgid "Shared"\nmsgstr "Geteilt"\n\nmsgctxt "verb"\nmsgid "Plan"\nmsgstr "Los"\n'
    )
    (folder / "language/de/report.po").write_text(GERMAN.replace(", {name}", ", {wer}"), "utf-8")
    catalogues.update("report", "de")
    assert [fault.split(": ")[1] for fault in catalogues.faults("report", "de")] == [
        "'Hello {name}' has other placeholders in its translation",
        "'Plan' is translated otherwise in desk.po; agree, or use pgettext",
        "'New' has no translation",
    ]


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", ["1,234.5", "12.5\u00a0%", "Mon 2027-03-01", "March 2027"]),
        ("de", ["1.234,5", "12,5\u00a0%", "Mo 01.03.2027", "März 2027"]),
    ],
)
def test_numbers_and_dates(code, expected):
    date = dt.date(2027, 3, 1)
    with speaking(code):
        numbers = [language.number(1234.5, 2), language.percent(0.125)]
        assert [*numbers, language.day_text(date), language.month_text(date)] == expected


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="give en or de"), speaking("fr"):
        pass


def test_english_does_not_import_babel():
    code = "import sys, cp_tep.language as l; l._('a'); l.number(1); print('babel' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
