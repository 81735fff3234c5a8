"""The fronts over the library: imports, results, publishing, and a month that is lived in."""

import io
import json
import time

import pytest

import cp_tep
from cp_tep.web.chores import CHORES
from tests.builders import date, tour
from tests.web.samples import MONTH, TOURS, Client, days, entry_of, slot, tours_of, write_month


def chore(client, name, do=True, files=None, **values):
    uploads = {
        key: (io.BytesIO(text.encode()), f"{key}.csv") for key, text in (files or {}).items()
    }
    revision = client.state().get("status", {}).get("revision", "")
    form = {"values": json.dumps(values), "do": json.dumps(do), "revision": revision}
    return client.http.post(f"/api/chore/{name}", data=form | uploads).json


def job(client, **task):
    client.post("start", task=task)
    while "outcome" not in (status := client.state()["status"]):
        time.sleep(0.02)
    return status["outcome"]


@pytest.mark.parametrize("name", CHORES)
def test_every_chore_has_its_form_in_german(client, name):
    english, german = (
        client.http.get(f"/api/chore/{name}?language={c}").json for c in ("en", "de")
    )
    assert english["text"] != german["text"]
    assert all(field["label"] and field["kind"] for field in german["fields"])


def test_leave_is_previewed_mapped_and_imported_as_one_step(client, workspace):
    files = {"file": f"Wer genau;Von;Bis\nQ;{date(1)};{date(2)}\n"}
    seen = chore(client, "leave", files=files)
    assert (seen["ready"], seen["done"], "/" in seen["faults"][0].split(":")[0]) == (
        False,
        None,
        False,
    )
    question = seen["questions"][0]
    assert (question["name"], question["example"]) == ("Wer genau", "Q")
    columns = {"Wer genau": question["choices"][0][0]}
    seen = chore(client, "leave", False, files, columns=columns)
    assert seen["faults"][0].endswith("with the table below")
    answers = {"columns": columns, "codes": {seen["questions"][-1]["name"]: "leave"}, "hours": 8}
    seen = chore(client, "leave", False, files, **answers)
    assert seen["faults"] == []
    assert (seen["rows"][0][:2], "fixed" in entry_of(workspace, "Q")) == (["Q", "added"], False)
    done = chore(client, "leave", True, files, **answers)
    assert (done["status"]["undo"], done["month"]["broken"]) == ("Import leave", 0)
    assert entry_of(workspace, "Q")["fixed"][0]["kind"] == "leave"


def test_staff_is_imported(client, workspace):
    chore(client, "staff", files={"file": "Id;Name;Group;Contract hours\nS;Sommer;H;39\n"})
    assert entry_of(workspace, "S")["contract_hours"] == 39


def test_a_chore_reads_only_what_was_uploaded(client, tmp_path):
    answer = chore(client, "staff", file=str(tmp_path / "month.json"))
    assert answer["places"][0]["path"] == ["file"]


def test_results_are_recorded_corrected_and_learnt_from(client, workspace):
    head = "Date;Group;Duty type;Sections;Inspectors;Real end;Checked 1;Checked 2;Caught 1;Caught 2"
    results = f"{head}\n{date(0)};G;early;a, b;P;16:00;500;500;1;20\n{date(0)};H;late;b, b;R\n"
    done = chore(client, "record", files={"results": results}, until=date(0))
    assert (done["month"]["recorded"], list(tours_of(workspace))) == (1, [1, 2, 3])
    old = workspace.desk.draft.instance.to_dict()["past"]["tours"][0]
    before, after = ({"past": {"tours": [each]}} for each in (old, old | {"end": "17:30"}))
    month = client.edit("entries", before=before, after=after)["month"]
    assert "17:30" in month["rows"][0]["cells"][0]["details"][0]
    assert len(workspace.desk.draft.instance.past.tours) == 2
    chore(client, "learn")
    a, b, c = (section.evasion for section in workspace.desk.draft.instance.sections)
    assert a < c == 1 < b


def test_publishing_tells_what_changed_and_begins_the_marks_anew(client, tmp_path):
    assert "Published in" in chore(client, "publish")["done"]
    client.edit("put", slots=[slot(3)], duty_type="late")
    done = chore(client, "publish")
    assert (done["lines"][1], len(done["rows"]), done["month"]["marking"]) == (
        "To tell: P, Q",
        2,
        False,
    )
    client.edit("put", slots=[slot(4)], duty_type="early")
    assert chore(client, "publish")["faults"][0] == "The plan breaks rules."
    assert len(list(tmp_path.glob("* published"))) == 1


def test_months_are_compared(client, tmp_path):
    (other := tmp_path / "other.json").write_text(json.dumps(MONTH), "utf-8")
    cp_tep.write_plan(cp_tep.Plan(tours=TOURS[:2]), tmp_path / "other.plan.json")
    done = chore(client, "compare", months=[str(other)])
    assert done["titles"][1:3] == ["month.json", "other.json"]
    assert (tmp_path / "comparison.html").exists()


def test_a_downloaded_calendar_cancels_what_an_earlier_one_held(client):
    for day in 3, 4:
        client.http.get("/download/calendar.ics?inspector=P")
        client.edit("move", source=slot(day), target=slot(day + 1))
    assert client.http.get("/download/calendar.ics?inspector=P").data.count(b":CANCELLED") == 2


def test_the_sick_button_credits_a_planned_saturday(workspace, tmp_path):
    people = [each | {"contract_hours": 39} for each in MONTH["inspectors"]]
    workspace.open(write_month(tmp_path, [tour(5)], inspectors=people))
    Client(workspace).edit("fixed", **days("Q", 5), entry={"kind": "sick"})
    assert workspace.desk.review.schedule.rosters["Q"].credited(range(7)) == 8 * 60


def test_replanning_stands_on_the_past(client, workspace, today):
    today(3)
    changes = {"rules": {"max_work_days": 2}, "closures": [{"date": date(2), "sections": ["a"]}]}
    assert client.edit("entries", before={}, after=changes)["month"]["broken"] > 0
    outcome = job(client, kind="replan", seconds=60, keep_before=date(3))
    month = client.state()["month"]
    assert (outcome["kind"], month["recorded"], month["broken"]) == ("planned", 3, 0)
    assert any(change[0] == "Q" for change in outcome["changes"])


def test_a_sick_note_from_days_ago_changes_only_days_to_come(client, workspace, today):
    today(2)
    outcome = job(client, kind="cover", inspector="Q", first=date(0), last=date(3))
    month = client.post("take", outcome=outcome["id"], offer=0)["month"]
    assert [cell.get("sign") for cell in month["rows"][1]["cells"][:4]] == ["sick"] * 4
    assert [cell.get("duty_type") for cell in month["rows"][2]["cells"][:2]] == ["late"] * 2


def test_a_swap_frees_the_day(client, workspace):
    outcome = job(client, kind="swap", inspector="R", date=date(0))
    month = client.post("take", outcome=outcome["id"], offer=0)["month"]
    assert ("duty_type" in month["rows"][2]["cells"][0], month["broken"]) == (False, 0)


def test_an_existing_next_month_is_updated_and_keeps_its_own_entries(client, workspace, tmp_path):
    client.post("next")
    following = workspace.desk.storage.files.instance
    client.edit("wish", **days("Q", 9), entry={"cost": "high"})
    client.http.post("/api/open", json={"path": str(tmp_path / "month.json")})
    client.edit("put", slots=[slot(6)], duty_type="night")
    asked = client.http.get("/api/next").json
    assert (bool(asked["objection"]), asked["existing"]) == (
        True,
        [[str(following), following.name]],
    )
    assert client.post("next", existing=str(following))["status"]["path"] == str(following)
    entry = entry_of(workspace, "Q")
    assert (entry["fixed"][-1]["date"], len(entry["wishes"])) == (date(6), 1)
