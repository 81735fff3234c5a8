import json
import os

import pytest

import cp_tep
from cp_tep.files.documents import language_of
from cp_tep.web import history
from cp_tep.web.merging import merged
from tests.builders import date, tour
from tests.web.samples import MONTH, TOURS, Client, days, entry_of, slot, tours_of, write_month


def reopen(workspace, path):
    workspace.close()
    workspace.open(path)


def test_edits_reach_the_files_only_on_saving(client, workspace, tmp_path):
    before = (tmp_path / "month.plan.json").read_bytes()
    assert client.edit("clear", slots=[slot(0)])["status"]["unsaved"]
    assert (tmp_path / "month.plan.json").read_bytes() == before
    instance_before = (tmp_path / "month.json").read_bytes()
    assert not client.post("save")["status"]["unsaved"]
    saved = cp_tep.read_plan(tmp_path / "month.plan.json")
    assert (len(saved.tours), saved.objective, saved.status) == (6, 3600, "feasible")
    assert (tmp_path / "month.json").read_bytes() == instance_before
    client.edit("clear_marks")
    workspace.close()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["month.json", "month.plan.json"]


def test_the_plans_totals_follow_a_saved_instance(client, tmp_path):
    client.edit("wish", **days("Q", 0), entry={"cost": 50})
    client.post("save")
    assert cp_tep.read_plan(tmp_path / "month.plan.json").objective == 4350


def test_a_file_at_rest_is_still_watched(client, tmp_path):
    for stamp, tours in enumerate((TOURS[:1], TOURS[1:2])):
        write_month(tmp_path, tours)
        os.utime(tmp_path / "month.plan.json", (stamp, stamp))
        assert client.state()["month"]["tours"][0][1] == stamp


def test_a_plan_that_breaks_a_rule_is_saved_without_a_status(client, tmp_path):
    client.edit("put", slots=[slot(4)], duty_type="early")
    client.post("save")
    saved = cp_tep.read_plan(tmp_path / "month.plan.json")
    assert (len(saved.tours), saved.status, saved.bound) == (8, None, None)


def test_undo_and_redo_outlast_the_server(client, workspace, tmp_path):
    client.edit("clear", slots=[slot(0)])
    client.edit("fixed", **days("Q", 1), entry={"kind": "off"})
    client.post("history", steps=-1)
    reopen(workspace, tmp_path / "month.json")
    assert "fixed" not in entry_of(workspace, "Q")
    client.post("history", steps=1)
    assert entry_of(workspace, "Q")["fixed"] == [{"date": date(1), "kind": "off"}]
    for _ in range(3):
        status = client.post("history", steps=-1)["status"]
    assert (status["undo"], status["unsaved"], len(tours_of(workspace))) == (None, False, 4)


def test_only_the_last_steps_are_kept(client, workspace, monkeypatch):
    monkeypatch.setattr(history, "STEPS_KEPT", 3)
    for day in range(4):
        client.edit("clear", slots=[slot(day)])
    for _ in range(4):
        client.post("history", steps=-1)
    assert list(tours_of(workspace)) == [2, 3]


def test_an_edit_on_an_old_revision_is_refused(client, workspace):
    old = client.state()["status"]["revision"]
    client.edit("clear", slots=[slot(0)])
    late = client.post("edit", 409, revision=old, edit={"kind": "clear", "slots": [slot(1)]})
    assert (late, list(tours_of(workspace))) == ({"error": "stale"}, [1, 2, 3])


def test_a_change_from_outside_merges_with_unsaved_edits(client, workspace, tmp_path):
    client.edit("pin", slots=[slot(0)], pinned=True)
    write_month(tmp_path, None, rules={"max_work_days": 3})
    state = client.state()
    assert {each["rule"] for each in state["month"]["violations"]} == {"work_days"}
    client.post("save")
    saved = cp_tep.read_instance(tmp_path / "month.json")
    assert (len(saved.pinned), saved.rules.max_work_days) == (1, 3)


def test_a_change_just_before_an_edit_is_noticed(client, tmp_path):
    revision = client.state()["status"]["revision"]
    write_month(tmp_path, TOURS[:1])
    client.post("save", 409, revision=revision)
    assert client.state()["month"]["tour_count"] == 1


def test_a_month_that_is_changed_and_solved_outside_is_simply_read(client, workspace, tmp_path):
    first, *others = MONTH["inspectors"]
    away = first | {"fixed": [{"date": date(0), "kind": "off"}]}
    write_month(tmp_path, TOURS[:2], inspectors=[away, *others])
    assert (client.state()["status"]["clashes"], list(tours_of(workspace))) == ([], [0, 1])


def test_colliding_changes_lose_neither_side(client, workspace, tmp_path):
    client.edit("entries", before={}, after={"rules": {"max_work_days": 5}})
    write_month(tmp_path, None, rules={"max_work_days": 4})
    [clash] = client.state()["status"]["clashes"]
    assert (clash["role"], clash["file"], clash["faults"]) == ("instance", "month.json", [])
    assert client.post("save", 409)["files"] == ["month.json"]
    assert client.post("take-file", role="instance")["status"]["clashes"] == []
    assert workspace.desk.draft.instance.rules.max_work_days == 4
    client.post("history", steps=-1)
    assert workspace.desk.draft.instance.rules.max_work_days == 5


def test_a_broken_file_is_named_and_kept_when_it_is_replaced(client, tmp_path):
    (tmp_path / "month.json").write_text("{", "utf-8")
    assert "ends too early" in client.state()["status"]["clashes"][0]["faults"][0]
    assert client.post("save", how="replace")["copies"] == ["month.old-1.json"]
    assert (tmp_path / "month.old-1.json").read_text("utf-8") == "{"
    assert cp_tep.read_instance(tmp_path / "month.json").days == 7


def test_a_file_that_is_gone_is_written_again(client, tmp_path):
    (tmp_path / "month.plan.json").unlink()
    assert client.state()["month"]["tour_count"] == 7
    client.post("save")
    assert len(cp_tep.read_plan(tmp_path / "month.plan.json").tours) == 7


def test_a_change_while_the_server_was_down_is_merged(client, workspace, tmp_path):
    client.edit("clear", slots=[slot(0)])
    workspace.close()
    reopen(workspace, write_month(tmp_path, None, note="new"))
    assert (workspace.desk.draft.instance.note, list(tours_of(workspace))) == ("new", [1, 2, 3])


@pytest.mark.parametrize("name", ["book.xlsx", "tables"])
def test_a_workbook_is_replaced_only_when_asked(workspace, tmp_path, name):
    path = tmp_path / name
    cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH), path)
    workspace.open(path)
    client = Client(workspace)
    client.edit("put", slots=[slot(0)], duty_type="early")
    client.post("save")
    client.edit("pin", slots=[slot(0)], pinned=True)
    assert client.post("save", 409)["files"] == [name]
    assert cp_tep.read_instance(path).pinned == ()
    answer = client.post("save", how="replace")
    assert len(cp_tep.read_instance(path).pinned) == 1
    assert cp_tep.read_instance(tmp_path / answer["copies"][0]).pinned == ()
    assert client.state()["status"]["unsaved"] is False


def test_a_workbook_that_cannot_be_replaced_stays_alone(workspace, tmp_path):
    cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH), tmp_path / "book.xlsx")
    workspace.open((tmp_path / "book.xlsx").rename(tmp_path / "book.xlsm"))
    client = Client(workspace)
    client.edit("fixed", **days("Q", 1), entry={"kind": "off"})
    assert "cannot be written as .xlsm" in client.post("save", 422, how="replace")["faults"][0]
    assert [path.name for path in tmp_path.glob("*.xls?")] == ["book.xlsm"]
    assert client.state()["status"]["unsaved"]


def test_a_copy_takes_the_history_along(client, workspace, tmp_path):
    client.edit("pin", slots=[slot(0)], pinned=True)
    assert client.post("save", how="copy")["status"]["file"] == "month-2.json"
    assert cp_tep.read_instance(tmp_path / "month.json").pinned == ()
    assert len(cp_tep.read_instance(tmp_path / "month-2.json").pinned) == 1
    assert client.post("history", steps=-1)["month"]["pins"] == []


def test_tours_that_no_longer_fit_are_counted(workspace, tmp_path):
    workspace.open(write_month(tmp_path, [*TOURS, tour(5, "gone")]))
    state = Client(workspace).state()
    assert (state["month"]["left_out"], state["status"]["unsaved"]) == (1, True)


def test_a_nameless_month_stays_nameless(workspace, tmp_path):
    path = tmp_path / "month.json"
    path.write_text(json.dumps({k: v for k, v in MONTH.items() if k != "name"}), "utf-8")
    workspace.open(path)
    client = Client(workspace)
    client.edit("fixed", **days("Q", 1), entry={"kind": "off"})
    reopen(workspace, path)
    client.post("save")
    assert "name" not in json.loads(path.read_bytes())


def test_a_workbook_keeps_its_language_and_its_readers_notes_are_shown(workspace, tmp_path):
    path = tmp_path / "tables"
    month = cp_tep.Instance.from_dict(MONTH | {"holiday_region": "DE-BY"})
    cp_tep.write_instance(month, path, language="de")
    [settings] = path.glob("[Ee]instellungen.csv")
    settings.write_bytes(settings.read_bytes().replace(b"Feiertagsregion;DE-", b"Bundesland;"))
    workspace.open(path)
    client = Client(workspace)
    [note] = client.edit("fixed", **days("Q", 1), entry={"kind": "off"})["status"]["notes"]
    assert "DE-BY" in note
    client.post("save", how="copy")
    assert language_of(tmp_path / "tables-2.xlsx") == "de"


def test_a_faulty_month_leaves_no_journal(workspace, tmp_path):
    with pytest.raises(cp_tep.InputError, match="days"):
        workspace.open(write_month(tmp_path, None, days=0))
    assert [path.name for path in tmp_path.iterdir()] == ["month.json"]


def test_a_damaged_journal_is_named_and_left(workspace, tmp_path):
    (tmp_path / "month.json.desk").write_bytes(b"damaged " * 100)
    with pytest.raises(cp_tep.InputError, match=r"month\.json\.desk: is damaged"):
        workspace.open(write_month(tmp_path))
    assert (tmp_path / "month.json.desk").read_bytes() == b"damaged " * 100


def test_a_month_in_a_folder_that_cannot_be_written(workspace, tmp_path, monkeypatch):
    def refuse(path):
        raise cp_tep.InputError("cannot be written", path)

    monkeypatch.setattr("cp_tep.web.workspace.ensure_writable", refuse)
    workspace.open(write_month(tmp_path, None))
    client = Client(workspace)
    client.edit("put", slots=[slot(0)], duty_type="early")
    client.post("save")
    [plan] = workspace.home.glob("*/month.plan.json")
    assert len(json.loads(plan.read_text("utf-8"))["tours"]) == 1


A, B, C = ({"id": name} for name in "abc")


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "result"),
    [
        ({"x": 1, "y": 1}, {"x": 2, "y": 1}, {"x": 1}, {"x": 2}),
        ([A], [A, B], [A, C], [A, C, B]),
        ([A, B], [A | {"x": 1}, B], [A | {"y": 2}], [A | {"x": 1, "y": 2}]),
        ([{"x": 1}] * 2, [{"x": 1}], [{"x": 1}] * 2 + [{"x": 2}], [{"x": 1}, {"x": 2}]),
        (None, [{"x": 1}], [{"x": 2}], [{"x": 2}, {"x": 1}]),
    ],
)
def test_changes_in_different_places_merge(base, ours, theirs, result):
    assert merged(base, ours, theirs, pytest.fail) == result


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ({"x": 1}, {"x": 2}, {"x": 3}),
        ([A], [], [A | {"x": 1}]),
        (["a"], ["b"], ["a", "c"]),
        ([{"x": 1}], [{"x": 2}], [{"x": 3}]),
        ([], [{"date": "3", "kind": "off"}], [{"date": "1", "until": "5", "kind": "leave"}]),
    ],
)
def test_changes_in_one_place_collide(base, ours, theirs):
    collisions = []
    merged(base, ours, theirs, lambda each: collisions.append(each) or each.ours)
    assert len(collisions) == 1
