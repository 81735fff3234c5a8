"""Users' names stay text in the terminal and in every export."""

import csv
import io
import json
import zipfile

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from cp_tep.cli.transit import commands
from cp_tep.transit import import_week, write_week
from tests.transit.feeds import FEED, MONDAY, zipped

POSING = "x\nThe plan is legal.\u2028\x1b[2J"


@pytest.mark.parametrize("name", [POSING, "a\0b", " =1+1", "@SUM(1)"])
def test_a_name_in_the_terminal_and_the_exports(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    renamed = {table: FEED[table].replace("back", "-back") for table in ("trips", "stop_times")}
    week = import_week(zipped(tmp_path / "feed.zip", **renamed), MONDAY).week
    day = week.days[0].model_copy(update={"id": name})
    write_week(week.model_copy(update={"name": name, "days": (day,)}), "week.json")
    plan = {"format": "cp-tep/transit-plan", "version": 1}
    plan["duties"] = [{"id": name, "day": name, "tasks": ["out", "-back"]}]
    plan["rows"] = [{"id": name, "duties": [name] * 21}]
    (tmp_path / "plan.json").write_text(json.dumps(plan))

    checked = CliRunner().invoke(commands, ["check", "week.json", "plan.json"])
    assert checked.exit_code == 1
    assert "The plan is legal." not in checked.output.splitlines()
    assert checked.output.replace("\n", "").isprintable()

    outputs = ["-o", "runs.zip", "-o", "plan.xlsx", "-o", "plan.html", "--feed", "feed.zip"]
    assert (
        CliRunner().invoke(commands, ["export", "week.json", "plan.json", *outputs]).exit_code == 0
    )
    with zipfile.ZipFile("runs.zip") as package:
        texts = [package.read(f"{t}.txt").decode() for t in ("run_events", "employee_run_dates")]
    events, dates = (list(csv.DictReader(io.StringIO(text, newline=""))) for text in texts)
    assert "\0" not in "".join(texts)
    [written] = {line["run_id"] for line in events + dates} | {d["employee_id"] for d in dates}
    assert written.lstrip()[0] not in "=@"
    assert "-back" in {event["trip_id"] for event in events}
    book = CalamineWorkbook.from_path("plan.xlsx")
    roster = book.get_sheet_by_name("Roster", load_merged_cells=False).to_python()
    assert roster[1][0] == name
