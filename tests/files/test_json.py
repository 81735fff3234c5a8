import json

import pytest

from cp_tep.files.documents import read_instance, read_plan, write_instance, write_plan
from cp_tep.files.text import read_bytes
from tests.builders import instance, instance_data, plan, tour
from tests.files.samples import faults


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"],
)
def test_every_encoding_gives_the_same_instance(tmp_path, encoding):
    data = instance_data(name="Größe „Süd“ €")
    (tmp_path / "m.json").write_bytes(json.dumps(data, ensure_ascii=False).encode(encoding))
    assert read_instance(tmp_path / "m.json").to_dict() == data


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("[1]", "must be one JSON object"),
        ('{"days": 1,\n}', "remove the comma"),
        ('{"days": 1', "ends too early"),
        ("// March\n{}", "remove the comment"),
        ("```json\n{}\n```", "remove the lines with ```"),
        ('{"days": 1, "days": 2}', '"days" 2 times'),
        pytest.param("[" * 2_000 + "]" * 2_000, "check that it is our format", id="deep"),
        pytest.param("1" * 5_000, "check that it is our format", id="long"),
        ('{"format": "cp-tep/plan"}', "check the order of the files"),
        ('{"name": "\\ud800"}', "half a character"),
        ('{"name": "\\ud83d\\ude00\\ude00"}', "half a character"),
        ('{"version": 2}', "upgrade"),
    ],
)
def test_a_broken_file_gets_one_message_with_a_remedy(tmp_path, text, message):
    (tmp_path / "m.json").write_text(text)
    (fault,) = faults(tmp_path / "m.json")
    assert message in fault


def test_all_faults_are_listed_at_once(tmp_path):
    data = instance_data(days=0, inspectors=[{"id": "P", "group": "H", "max_hour": 1}])
    (tmp_path / "m.json").write_text(json.dumps(data))
    assert faults(tmp_path / "m.json") == [
        "days 0 must be at least 1",
        'inspectors[0] "P": max_hour is not a known key; did you mean "max_hours"?',
        'inspectors[0] "P": group "H" does not exist; use one of "G"',
    ]


def test_files_that_cannot_be_read(tmp_path):
    assert faults(tmp_path / "m.json") == ["no such file; check the path"]
    assert "name their folder" in faults(tmp_path / "m.csv")[0]
    (tmp_path / "m.json").write_bytes(b" " * (2**20 + 1))
    assert "limit of 1 MiB" in faults(tmp_path / "m.json", lambda p: read_bytes(p, 2**20))[0]


def test_instance_and_plan_read_back(tmp_path):
    write_instance(instance(), tmp_path / "m.json")
    write_plan(plan(tour(0)), tmp_path / "p.json")
    assert read_instance(tmp_path / "m.json") == instance()
    assert read_plan(tmp_path / "p.json").tours == plan(tour(0)).tours


def test_whole_characters_and_backslashes_are_no_half_characters(tmp_path):
    (tmp_path / "m.json").write_text(json.dumps(instance_data(name="\U0001f69a \\ud800")))
    assert read_instance(tmp_path / "m.json").name == "\U0001f69a \\ud800"
