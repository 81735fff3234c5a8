"""Months with chosen crews, other work and a recorded past."""

import json

import pytest

import cp_tep
from tests.builders import date, tour
from tests.web.samples import CREWS, MONTH, Client, crews_on, days, slot, write_month

PAST = {"until": date(1), "tours": [tour(0) | {"inspectors": ["P"], "end": "16:00"}]}


@pytest.fixture
def client(workspace, tmp_path):
    workspace.open(write_month(tmp_path, **CREWS))
    return Client(workspace)


def seat(client, inspector, day, status=200, **duty):
    seats = [{"inspector": inspector, "date": date(day)} | duty]
    return client.edit("seat", status, seats=seats)


def test_no_edit_loses_other_work_or_a_chosen_crew(client, workspace, tmp_path):
    seat(client, "Q", 0, group="H")
    seat(client, "Q", 1, work="Office")
    client.edit("put", slots=[slot(0, "H"), slot(1)], duty_type="night")
    client.edit("move", source=slot(3), target=slot(4))
    client.edit("clear", slots=[slot(2)])
    client.edit("pin", slots=[slot(0, "H")], pinned=True)
    client.edit("wish", **days("Q", 0, 6), entry={"cost": "low", "wanted": True})
    client.edit("entries", before={}, after={"note": "new"})
    client.post("save")
    workspace.close()
    workspace.open(tmp_path / "month.json")
    assert (crews_on(workspace, 0), crews_on(workspace, 1)["G"]) == (
        {"G": ("P",), "H": ("R", "Q")},
        ("P",),
    )
    assert workspace.desk.draft.instance.pinned[0].inspectors == ("R", "Q")
    assert client.state()["month"]["rows"][1]["cells"][1]["work"] == "Office"


def test_other_work_returns_when_it_is_renamed_back(client, workspace, tmp_path):
    seat(client, "Q", 1, work="Office")
    before, text = workspace.desk.draft.plan, (tmp_path / "month.json").read_text("utf-8")
    for old, new in ('"Office"', '"Desk"'), ('"Q"', '"X"'):
        (tmp_path / "month.json").write_text(text.replace(old, new), "utf-8")
        assert client.state()["month"]["left_out"] == 1
        (tmp_path / "month.json").write_text(text, "utf-8")
        assert (client.state()["month"]["left_out"], workspace.desk.draft.plan) == (0, before)


def test_an_absence_takes_a_person_off_and_a_tour_without_anybody_goes(client, workspace):
    seat(client, "Q", 1, work="Office")
    client.edit("fixed", **days("Q", 0, 1), entry={"kind": "leave"})
    assert (crews_on(workspace, 0)["G"], workspace.desk.draft.plan.other_work) == (("P",), ())
    seat(client, "P", 0)
    assert list(crews_on(workspace, 0)) == ["H"]
    assert "has no tour" in seat(client, "P", 0, 422, group="G")["faults"][0]


def test_a_new_tour_takes_those_of_the_group_who_have_nothing_to_do(client, workspace):
    seat(client, "Q", 4, work="Office")
    client.edit("put", slots=[slot(4), slot(5)], duty_type="early")
    assert (crews_on(workspace, 4), crews_on(workspace, 5)) == ({"G": ("P",)}, {"G": ("P", "Q")})


def test_the_past_shows_with_its_real_times_and_is_no_part_of_the_plan(client, tmp_path):
    (tmp_path / "month.json").write_text(json.dumps(MONTH | {"past": PAST}), "utf-8")
    month = client.state()["month"]
    assert (month["recorded"], month["left_out"], month["tour_count"]) == (2, 0, 4)
    assert "06:00\u201316:00" in " ".join(month["rows"][0]["cells"][0]["details"])
    refused = client.edit("put", 422, slots=[slot(1)], duty_type="late")
    assert "recorded as past" in refused["faults"][0]
    client.post("save")
    assert len(cp_tep.read_plan(tmp_path / "month.plan.json").tours) == 3
