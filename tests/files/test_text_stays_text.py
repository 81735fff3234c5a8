import io

import openpyxl
import pytest

from cp_tep.cli.terminal import say
from cp_tep.errors import InputError
from cp_tep.files import limits
from cp_tep.files.csv_text import format_csv, parse_csv, read_csv
from cp_tep.files.text import read_lines
from cp_tep.files.xlsx import new_workbook

TEXTS = ["=1+1", "{=1}", "'=1", "@a", "-1", "007", "https://example.org", "Müller; Jörg", 'a" ,"b']


def test_in_a_workbook(tmp_path):
    with new_workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write_row(0, 0, TEXTS)
    (row,) = openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows
    assert [(c.value, c.data_type, c.hyperlink) for c in row] == [(t, "s", None) for t in TEXTS]


def test_text_too_long_for_a_cell_is_not_cut(tmp_path):
    with pytest.raises(InputError, match="32767"), new_workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write(0, 0, "x" * 32_768)
    assert not list(tmp_path.iterdir())


def test_in_csv(tmp_path):
    assert format_csv([["=1+1", -1]]) == "'=1+1,-1\r\n"
    (tmp_path / "a.csv").write_bytes(format_csv([TEXTS, [], TEXTS]).encode())
    assert list(read_csv(tmp_path / "a.csv")) == [(1, TEXTS), (3, TEXTS)]


@pytest.mark.parametrize("text", ["sep=;\na;b,c\n", '\r"a" , "b,c"\r', "\n a\tb,c\n\t\n"])
def test_csv_as_people_save_it(tmp_path, text):
    (tmp_path / "a.csv").write_bytes(text.encode())
    assert list(read_csv(tmp_path / "a.csv", lambda cell: cell == "a")) == [(2, ["a", "b,c"])]


def test_an_open_quote_does_not_swallow_the_rows_after_it():
    with pytest.raises(InputError, match=r"line 2: .* close the quote"):
        list(parse_csv('a,b\nc,"d\ne,f\n', "file", ","))


@pytest.mark.parametrize("text", [" =1+1", "\n@a", "\u00a0-1", "\u200b+1", "\uff1d1", "\ta"])
def test_a_formula_behind_blanks_is_guarded(text):
    written = format_csv([[text, "b"]])
    assert written.lstrip('"').startswith("'")
    assert list(parse_csv(written, "file", ",")) == [(1, [text, "b"])]


def test_a_control_character_leaves_the_file_readable():
    written = format_csv([["a\0b", "\ud800\x1a"]]).encode().decode()
    assert list(parse_csv(written, "file", ",")) == [(1, ["a\ufffdb", "\ufffd\ufffd"])]


@pytest.mark.parametrize("gap", ["\n", "\r\n", "\u2028", "\x85", "\x0b"])
def test_a_name_is_no_line_of_its_own_in_the_terminal(capsys, gap):
    say(f"\n  A{gap}The plan is legal.{gap}B", "second")
    assert len(capsys.readouterr().out.splitlines()) == 3


@pytest.mark.parametrize(
    ("row", "fault"),
    [("," * 5000, "longer than"), ('"\n",' * 2000, "longer than"), ("," * 99, "has more than")],
    ids=["one line", "quoted line breaks", "columns"],
)
def test_an_endless_row_is_refused(monkeypatch, row, fault):
    monkeypatch.setattr(limits, "LINE_LENGTH", 1000)
    with pytest.raises(InputError, match=f"line 2: .*{fault} the limit"):
        list(parse_csv(f"a,b\n{row}\n", "file", ",", most_columns=50))


def test_an_endless_line_is_not_unpacked():
    file = io.BytesIO(b"a,b\n" + b"," * 2**24)
    with pytest.raises(InputError, match="line 2: is longer than the limit"):
        read_lines(file, 2**30, "file")
    assert file.tell() < 2**23
