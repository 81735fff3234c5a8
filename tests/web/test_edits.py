import json
import os
import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import cp_tep.web
from cp_tep.language import catalogue, speaking
from cp_tep.web.forms import instance_fields
from cp_tep.web.rows import RowCache
from tests.builders import START, date
from tests.web.samples import MONTH, TOURS, Client, days, entry_of, slot, tours_of, write_month


def test_a_new_tour_gets_the_busiest_section_that_is_free(client, workspace):
    client.edit("put", slots=[slot(0)], duty_type="early", sections=["b", "b"])
    client.edit("put", slots=[slot(0, "H"), slot(5, "H")], duty_type="early")
    client.edit("clear", slots=[slot(0, "H")])
    client.edit("put", slots=[slot(0, "H")], duty_type="early")
    routes = {t.date.day: t.sections for t in workspace.desk.draft.plan.tours if t.group == "H"}
    assert (routes[1], routes[6]) == (("c", "c"), ("b", "b"))


def test_a_route_is_cut_or_filled_to_its_duty_type(workspace, tmp_path):
    half = {"id": "half", "start": "08:00", "tour": {"controls": 1}}
    workspace.open(write_month(tmp_path, duty_types=[*MONTH["duty_types"], half]))
    for kind, route in (("half", ["a"]), ("late", ["a", "a"])):
        month = Client(workspace).edit("put", slots=[slot(0)], duty_type=kind)["month"]
        assert month["tours"][0] == ["G", 0, kind, route]


def test_moving_onto_a_tour_swaps_the_two(client, workspace):
    client.edit("move", source=slot(3), target=slot(0, "H"))
    assert (tours_of(workspace)[3], tours_of(workspace, "H")[0]) == ("late", "early")
    assert [t.inspectors for t in workspace.desk.draft.plan.tours][:2] == [("P", "Q"), ("R",)]


def test_leave_cuts_other_entries_and_keeps_what_their_days_credit(client, workspace):
    client.edit("fixed", **days("Q", 3, 6), entry={"kind": "leave", "hours": 7})
    client.edit("fixed", **days("Q", 4, 5), entry={"kind": "off"})
    assert entry_of(workspace, "Q")["fixed"] == [
        {"date": date(3), "until": date(3), "kind": "leave", "hours": 7},
        {"date": date(6), "until": date(6), "kind": "leave", "hours": 7},
        {"date": date(4), "until": date(5), "kind": "off"},
    ]
    assert workspace.desk.review.schedule.rosters["Q"].credited(range(7)) == 7 * 60


@pytest.mark.parametrize(("contract", "credited"), [({}, 16), ({"contract_hours": 30}, 12)])
def test_leave_is_never_worked_off(workspace, tmp_path, contract, credited):
    people = [each | contract for each in MONTH["inspectors"]]
    workspace.open(write_month(tmp_path, inspectors=people))
    Client(workspace).edit("fixed", **days("Q", 3, 6), entry={"kind": "leave"})
    assert workspace.desk.review.schedule.rosters["Q"].credited(range(7)) == credited * 60


def test_removing_sickness_brings_the_leave_back(client, workspace):
    client.edit("fixed", **days("Q", 0, 4), entry={"kind": "leave"})
    leave = entry_of(workspace, "Q")["fixed"]
    month = client.edit("fixed", **days("Q", 1, 2), entry={"kind": "sick"})["month"]
    kinds = [cell.get("sign") for cell in month["rows"][1]["cells"]]
    assert kinds == ["leave", "sick", "sick", "leave", "leave", None, None]
    client.edit("clear_days", **days("Q", 0, 4))
    assert entry_of(workspace, "Q")["fixed"] == leave
    assert not client.edit("clear_days", **days("Q", 0, 4))["status"]["unsaved"]


def test_a_form_leaves_past_crews_alone_but_an_absence_does_not(client, workspace):
    history = workspace.desk.history
    history.add(replace(history.draft, keep_before=START.replace(day=3)), "Re-plan")
    old = entry_of(workspace, "Q")
    after = {"inspectors": [old | {"group": "H"}]}
    month = client.edit("entries", before={"inspectors": [old]}, after=after)["month"]
    crews = [t.inspectors for t in history.draft.plan.tours if t.group == "G"]
    assert crews == [("P", "Q"), ("P", "Q"), ("P",), ("P",)]
    assert "crew" in {each["rule"] for each in month["violations"]}
    client.post("history", steps=-1)
    assert client.edit("fixed", **days("Q", 0), entry={"kind": "sick"})["month"]["broken"] == 0


def test_a_bound_lasts_only_while_it_is_proven(workspace, tmp_path):
    path = write_month(tmp_path)
    plan = {"tours": TOURS, "objective": 4400, "bound": 4840}
    (tmp_path / "month.plan.json").write_text(json.dumps(plan), "utf-8")
    workspace.open(path)
    client = Client(workspace)
    assert client.state()["month"]["gap"] == pytest.approx(0.1)
    assert client.edit("clear", slots=[slot(3)])["month"]["bound"] == 4840
    assert client.edit("pin", slots=[slot(0)], pinned=True)["month"]["bound"] == 4840
    assert client.edit("pin", slots=[slot(0)], pinned=False)["month"]["bound"] is None
    client.post("history", steps=-1)
    looser = {"rules": {"min_days_off": 1}}
    assert client.edit("entries", before={}, after=looser)["month"]["bound"] is None


@pytest.mark.parametrize(("age", "bound"), [(-60, None), (60, 4000)])
def test_a_files_bound_is_not_believed_against_the_facts(workspace, tmp_path, age, bound):
    path, plan_path = write_month(tmp_path), tmp_path / "month.plan.json"
    plan_path.write_text(json.dumps({"tours": TOURS[:-1], "bound": 4000}), "utf-8")
    os.utime(plan_path, (0, path.stat().st_mtime + age))
    workspace.open(path)
    client = Client(workspace)
    assert client.state()["month"]["bound"] == bound
    better = client.edit("put", slots=[slot(2, "H")], duty_type="late")["month"]
    assert (better["objective"], better["broken"], better["bound"]) == (4400, 0, None)
    client.post("save")
    assert cp_tep.read_plan(plan_path).bound is None


def test_a_form_keeps_what_another_tab_changed_meanwhile(client, workspace):
    old = entry_of(workspace, "Q")

    def change(status=200, **values):
        parts = {"before": {"inspectors": [old]}, "after": {"inspectors": [old | values]}}
        return client.edit("entries", status, **parts)

    change(name="Quinn")
    change(max_hours=40)
    assert entry_of(workspace, "Q") == old | {"name": "Quinn", "max_hours": 40}
    assert "changed elsewhere" in change(422, name="Quentin")["faults"][0]
    assert "is taken" in change(422, id="P")["faults"][0]


def test_a_fault_is_placed_in_the_words_of_the_form(client):
    new = {"inspectors": [{"id": "S", "group": "G", "moves": [{"date": date(1), "group": "X"}]}]}
    answer = client.edit("entries", 422, before={}, after=new)
    assert answer["faults"][0].startswith(f'S > Moves {date(1)} > Group: "X" does not exist')
    assert answer["places"][0]["path"] == ["inspectors", {"id": "S"}, "moves", 0, "group"]


def test_remembered_rows_are_those_made_afresh(client, workspace):
    """Also after a restart, when every document has been through the journal."""
    rng = random.Random(0)
    for number in range(60):
        day, who, group = rng.randrange(6), rng.choice("PQR"), rng.choice("GH")
        old = entry_of(workspace, who)
        new = old | {"name": f"N{number}", "moves": [{"date": date(day), "group": group}]}
        rest = {"rules": {"min_rest_hours": 8 + day}, "tour": {"break_minutes": number}}
        before = {key: workspace.desk.draft.instance.to_dict().get(key) for key in rest}
        edits = [
            {
                "kind": "put",
                "slots": [slot(day, group)],
                "duty_type": rng.choice(["late", "night"]),
            },
            {"kind": "move", "source": slot(day), "target": slot(day + 1, group)},
            {"kind": "fixed", **days(who, day), "entry": {"kind": rng.choice(["sick", "off"])}},
            {"kind": "wish", **days(who, day), "entry": {"cost": number}},
            {"kind": "clear_days", **days(who, 0, 6)},
            {"kind": "entries", "before": {"inspectors": [old]}, "after": {"inspectors": [new]}},
            {"kind": "entries", "before": before, "after": rest},
            {"kind": "clear_marks"},
        ]
        client.edit(**rng.choice(edits))
        if number % 4 == 0:
            client.post("history", steps=-1)
        remembered = client.state()["month"]["rows"]
        if number % 10 == 9:
            path = workspace.desk.storage.files.instance
            workspace.close()
            workspace.open(path)
        workspace.desk.rows = RowCache()
        assert client.state()["month"]["rows"] == remembered


def all_fields(fields, path=()):
    for field in fields:
        yield (*path, field["key"]), field
        yield from all_fields(field.get("fields", ()), (*path, field["key"]))


def test_the_forms_follow_the_model():
    with speaking("de"):
        fields = dict(all_fields(instance_fields()))
    assert {key[0] for key in fields} == cp_tep.Instance.model_fields.keys() - {"format", "version"}
    kinds = {key[1]: field["kind"] for key, field in fields.items() if key[0:-1] == ("inspectors",)}
    expected = {"group": "choice", "contract_hours": "number", "weekdays": "choices"}
    expected |= {"joins": "date", "sections": "ids", "rules": "record", "moves": "records"}
    assert expected.items() <= kinds.items()
    assert fields["rules", "night_from"]["kind"] == "time"
    assert fields["inspectors", "moves", "group"]["label"] == "Gruppe"


def test_every_text_of_the_scripts_is_in_the_catalogue():
    """Babel passes over a call inside a template string or inside another call of `_`."""
    scripts = Path(cp_tep.web.__file__).parent.glob("static/*.js")
    source = "".join(path.read_text("utf-8") for path in scripts)
    texts = set(re.findall(r'\b(?:_|ngettext)\(\s*"([^"]+)"', source))
    with speaking("de"):
        assert len(texts) > 100
        assert texts - catalogue("desk").keys() == set()


def test_a_looser_bound_never_replaces_a_better_one(client, workspace):
    draft = workspace.desk.draft
    for bound, kept in (4800, 4800), (5000, 4800), (4500, 4500):
        draft = draft.with_plan(draft.plan.model_copy(update={"bound": bound, "objective": 4400}))
        assert draft.plan.bound == kept


def test_both_tours_of_an_overlap_are_marked(client):
    month = client.edit("put", slots=[slot(0, "H"), slot(0)], duty_type="early", sections=["b"])
    assert [bool(row["cells"][0].get("broken")) for row in month["month"]["rows"]] == [True] * 3


def test_a_doubtful_value_is_named_as_on_the_screen(client):
    client.edit("entries", before={}, after={"rules": {"min_balance_hours": 9}})
    warnings = client.http.get("/api/state?language=de").json["month"]["warnings"]
    assert "Min. Saldo 9 liegt über Max. Saldo 8" in warnings[0]["message"]
