import pytest

from cp_tep.errors import InputError, InputWarning
from cp_tep.files.text import decode

WESTERN = """Größe|Jörg Müßig|Öl|ÄÖÜ äöüß|„Süd“ und “Nord”|5 €|§ 5 ArbZG|SGB§5|20 m³|3 km²|7½ Std.
|50°N|Nr. 1–3|A5 × A7|Müller’s|D´Angelo|René|créée à Besançon|Cœur|Hélène Lefèvre|Ève|Noël|L’Haÿ
|Özgür Çelik|Gülçin Küçük|üçü|Ünlü|Muñoz|João Conceição|Sebastián Ibáñez|Goiás|Niccolò|Søren Kjær
|Åsa Sjöö|Jääskeläinen|Miloš Šimek|Krško|Žilina|Novotný|Guðrún Þórsdóttir|Bergþór|£20|Toll™|¿Qué?"""  # noqa: RUF001
FOREIGN = {
    "cp1251": "Иванов|Лев|Анна Петрова",
    "koi8-r": "Иванов",
    "cp866": "Иванов",
    "cp1253": "Νίκος",
    "cp1255": "שלום",
    "cp1256": "محمد",
    "cp1250": "Wałęsa|Michał|Łukasz|Dąbrowski|Żuraw|Woźniak|Dvořák|Černý|Petrović",
    "cp1254": "Yılmaz|Işık|Ayşe|Şahin|Doğan|Kaplanoğlu|Kılıç",  # noqa: RUF001
    "cp850": "Köln|Bär|Müller|René|Özil|Straße|Weiß",
    "mac-roman": "Müller|Bär|René|Köln|Jörg|Weiß|Straße",
    "gbk": "蔽胺岭雹",
    "cp932": "喰片表クセ",
}


@pytest.mark.parametrize("name", WESTERN.split("|"))
def test_western_text_is_read(name):
    assert decode(f"Id;Name\n1;{name};ü".encode("cp1252"), "file") == f"Id;Name\n1;{name};ü"


@pytest.mark.parametrize(
    ("code_page", "name"), [(page, name) for page in FOREIGN for name in FOREIGN[page].split("|")]
)
def test_text_that_would_be_garbled_is_refused(code_page, name):
    with pytest.raises(InputError, match=r"line 2: .* save the file as UTF-8"):
        decode(f"Id;Name\n1;{name};x".encode(code_page), "file")


@pytest.mark.parametrize(
    "name", ["Matèu", "Andrèa", "Arnþrúður", "Alþýða", "Výborný", "Bokšs", "Mariæ", "ÆØÅ", "Areiá"]
)
def test_a_rare_western_name_is_read_with_a_doubt(name):
    with pytest.warns(InputWarning, match=f'line 1: if "{name}" is not what you typed'):
        assert decode(f"1;{name}".encode("cp1252"), "file") == f"1;{name}"


def test_the_message_shows_the_word():
    with pytest.raises(InputError, match='line 1: "Ëåâ" looks like another code page'):
        decode("1;Лев".encode("cp1251"), "file")


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(InputError, match="line 2: byte 0xFC"):
        decode("Köln\n".encode() + b"M\xfcller", "file")
