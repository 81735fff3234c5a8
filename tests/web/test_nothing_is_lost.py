"""Whatever happens to a month and its files, in whatever order, no entry becomes unreachable."""

import json
import random
import sqlite3

import pytest

import cp_tep
from cp_tep.files.documents import language_of
from tests.builders import date, tour
from tests.web.samples import MONTH, TOURS, Client, days, entry_of, slot, tours_of, write_month

LEAVE = {"date": date(4), "until": date(5), "kind": "leave"}


def with_fixed(**entries):
    return [each | {"fixed": entries.get(each["id"], [])} for each in MONTH["inspectors"]]


def kill_and_restart(workspace, meanwhile=lambda: None):
    storage, workspace.desk = workspace.desk.storage, None
    storage.history.journal.close(keep=True)
    meanwhile()
    workspace.open(storage.files.instance)


class Planner:
    """Each act leaves a mark of its own: a wish with a new cost, or a tour on a new day."""

    def __init__(self, workspace, folder, name, seed):
        self.workspace, self.folder, self.random = workspace, folder, random.Random(seed)
        cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH | {"days": 62}), folder / name)
        workspace.open(folder / name)
        self.client = Client(workspace)
        self.number, self.typed, self.from_outside = 0, set(), set()

    @staticmethod
    def marks(instance=None, plan=None):
        wishes = {w.cost for each in (instance.inspectors if instance else ()) for w in each.wishes}
        return wishes | {t.date.isoformat() for t in (plan.tours if plan else ())}

    def in_files(self, pattern="*"):
        paths = [path for path in self.folder.glob(pattern) if ".desk" not in path.name]
        plans = [self.marks(plan=cp_tep.read_plan(p)) for p in paths if ".plan." in p.name]
        months = [self.marks(cp_tep.read_instance(p)) for p in paths if ".plan." not in p.name]
        return set().union(*plans, *months)

    def on_desk(self):
        return self.marks(self.workspace.desk.draft.instance, self.workspace.desk.draft.plan)

    def wish(self):
        self.client.edit("wish", **days("Q", self.number), entry={"cost": self.number})
        self.typed.add(self.number)

    def put(self):
        self.client.edit("put", slots=[slot(self.number)], duty_type="early")
        self.typed.add(date(self.number))

    def undo(self):
        for _ in range(self.random.randint(1, 3)):
            self.client.post("history", steps=-1)

    def redo(self):
        self.client.post("history", steps=1)

    def change_outside(self, files=None):
        files = files or self.workspace.desk.storage.files
        if self.random.random() < 0.5:
            data = cp_tep.read_instance(files.instance).to_dict()
            wishes = data["inspectors"][1].setdefault("wishes", [])
            wishes.append({"date": date(self.number), "cost": self.number})
            data["note"] = f"outside {self.number}"
            cp_tep.write_instance(cp_tep.Instance.from_dict(data), files.instance)
            self.from_outside.add(self.number)
        else:
            old = cp_tep.read_plan(files.plan).to_dict()["tours"] if files.plan.exists() else []
            cp_tep.write_plan(cp_tep.Plan(tours=[*old, tour(self.number)]), files.plan)
            self.from_outside.add(date(self.number))

    def edit_the_same_value(self):
        self.client.state()
        before = {"note": self.workspace.desk.draft.instance.note}
        self.client.edit("entries", before=before, after={"note": f"desk {self.number}"})

    def answer(self):
        for clash in self.client.state()["status"]["clashes"]:
            keep = self.random.choice([None, [], [each["name"] for each in clash["collisions"]]])
            self.client.post("take-file", role=clash["role"], keep=keep)

    def kill(self):
        files = self.workspace.desk.storage.files
        kill_and_restart(self.workspace, lambda: self.change_outside(files))

    def save(self):
        revision = self.client.state()["status"]["revision"]
        stem = self.workspace.desk.storage.files.instance.stem
        held = self.in_files(f"{stem}.*") - self.in_files(f"{stem}*.old-*")
        if self.client.http.post("/api/save", json={"revision": revision}).status_code == 200:
            assert held & self.from_outside <= self.on_desk(), "replaced without a question"
        else:
            self.client.post("save", how=self.random.choice(["replace", "replace", "copy"]))
        assert self.on_desk() <= self.in_files()
        assert self.from_outside <= self.in_files()

    def reachable(self):
        found = set()
        for version in self.client.http.get("/api/versions").json["versions"]:
            history = self.workspace.desk.history
            draft = history._load(history.versions[version["version"]])
            found |= self.marks(draft.instance, draft.plan)
        return found


@pytest.mark.parametrize(
    ("name", "seed"), [*(("m.json", seed) for seed in range(4)), ("m.xlsx", 6)]
)
def test_nothing_typed_or_saved_is_ever_unreachable(workspace, tmp_path, name, seed):
    planner = Planner(workspace, tmp_path, name, seed)
    acts = "wish put undo undo redo change_outside edit_the_same_value answer kill save"
    for planner.number in range(1, 60 if name == "m.json" else 25):
        getattr(planner, planner.random.choice(acts.split()))()
    planner.save()
    assert planner.typed <= planner.reachable()


def test_a_change_that_was_read_and_undone_is_not_saved_over_unasked(client, workspace, tmp_path):
    client.edit("fixed", **days("Q", 1), entry={"kind": "leave"})
    changed = with_fixed(R=[LEAVE])
    kill_and_restart(workspace, lambda: write_month(tmp_path, None, inspectors=changed))
    assert "while the desk was closed" in client.state()["status"]["notices"][0]
    client.post("history", steps=-1)
    client.post("history", steps=-1)
    client.edit("fixed", **days("P", 6), entry={"kind": "off"})
    assert "you have undone that change" in client.post("save", 409)["faults"][0]
    [copy] = client.post("save", how="replace")["copies"]
    assert cp_tep.read_instance(tmp_path / copy).inspectors[2].fixed[0].kind == "leave"


def test_an_undone_step_can_be_had_back_after_another_edit(client, workspace):
    client.edit("clear", slots=[slot(0)])
    client.post("history", steps=-1)
    client.edit("clear", slots=[slot(1)])
    [undone] = [v for v in client.http.get("/api/versions").json["versions"] if v["undone"]]
    client.post("version", version=undone["version"])
    assert list(tours_of(workspace)) == [1, 2, 3]


@pytest.mark.parametrize("key", ["duty_types", "groups", "sections", "inspectors"])
def test_tours_return_when_an_id_is_renamed_back(client, workspace, tmp_path, key):
    before, name = workspace.desk.draft.plan, MONTH[key][0]["id"]
    (tmp_path / "month.json").write_text(json.dumps(MONTH).replace(f'"{name}"', '"new"'), "utf-8")
    assert client.state()["month"]["left_out"] == (0 if key == "inspectors" else 4)
    kill_and_restart(workspace)
    write_month(tmp_path, None)
    assert (client.state()["month"]["left_out"], workspace.desk.draft.plan) == (0, before)


def test_a_plan_with_tours_that_no_longer_fit_is_not_saved_over_unasked(workspace, tmp_path):
    workspace.open(write_month(tmp_path, [tour(day, "gone") for day in range(3)]))
    client = Client(workspace)
    assert client.state()["month"]["left_out"] == 3
    assert client.post("save", 409)["files"] == ["month.plan.json"]
    [copy] = client.post("save", how="replace")["copies"]
    assert len(cp_tep.read_plan(tmp_path / copy).tours) == 3


@pytest.mark.parametrize("text", ["{", json.dumps({"tours": [tour(40)]})])
def test_a_month_opens_without_a_plan_that_is_none_of_its_own(workspace, tmp_path, text):
    (plan := tmp_path / "month.plan.json").write_text(text, "utf-8")
    workspace.open(write_month(tmp_path, None))
    client = Client(workspace)
    [clash] = client.state()["status"]["clashes"]
    assert (clash["file"], len(clash["faults"])) == (plan.name, 1)
    client.post("save", 409)
    with pytest.raises(cp_tep.InputError, match=r"other\.json"):
        workspace.open(tmp_path / "month.json", plan.rename(tmp_path / "other.json"))


@pytest.mark.parametrize(
    ("side", "fixed"), [("desk", None), ("file", [LEAVE | {"until": date(6)}])]
)
def test_only_the_colliding_value_is_asked_about(workspace, tmp_path, side, fixed):
    workspace.open(write_month(tmp_path, inspectors=with_fixed(Q=[LEAVE])))
    client = Client(workspace)
    client.edit("clear_days", **days("Q", 4, 5))
    client.edit("wish", **days("P", 0), entry={"cost": 5})
    write_month(tmp_path, None, note="new", inspectors=with_fixed(Q=[LEAVE | {"until": date(6)}]))
    [collision] = client.state()["status"]["clashes"][0]["collisions"]
    assert (collision["place"], collision["desk"]) == ("Q > Fixed", "nothing")
    assert date(6) in collision["file"]
    client.post("take-file", role="instance", keep=[collision["name"]] * (side == "desk"))
    assert (entry_of(workspace, "Q").get("fixed") or None) == fixed
    assert (workspace.desk.draft.instance.note, len(entry_of(workspace, "P")["wishes"])) == (
        "new",
        1,
    )
    assert client.post("save")["copies"] == ["month.old-1.json"]


def test_tours_merge_day_by_day(client, workspace, tmp_path):
    client.edit("clear", slots=[slot(0)])
    client.edit("put", slots=[slot(1)], duty_type="late")
    write_month(tmp_path, [TOURS[0], tour(1, "night"), *TOURS[3:]])
    [collision] = client.state()["status"]["clashes"][0]["collisions"]
    assert ("late" in collision["desk"], "night" in collision["file"]) == (True, True)
    client.post("take-file", role="plan", keep=[])
    assert tours_of(workspace) == {1: "night", 3: "early"}


def test_changes_that_are_sound_only_alone_are_named(client, tmp_path):
    client.edit("pin", slots=[slot(0, "H")], pinned=True)
    write_month(tmp_path, None, duty_types=MONTH["duty_types"][:1])
    assert '"late"' in client.state()["status"]["clashes"][0]["joint_faults"][0]


def test_the_desks_own_copy_is_saved_unasked_and_the_old_month_points_to_it(workspace, tmp_path):
    book, copy = tmp_path / "book.xlsx", tmp_path / "book-2.xlsx"
    cp_tep.write_instance(cp_tep.Instance.from_dict(MONTH), book, language="de")
    workspace.open(book)
    client = Client(workspace)
    client.edit("fixed", **days("Q", 1), entry={"kind": "off"})
    assert client.post("save", how="copy")["status"]["path"] == str(copy)
    workspace.close()
    workspace.open(book)
    status = client.state()["status"]
    assert (status["continued_in"], status["unsaved"]) == (str(copy), False)
    client.http.post("/api/open", json={"path": status["continued_in"]})
    client.edit("fixed", **days("Q", 2), entry={"kind": "off"})
    assert (client.post("save")["copies"], language_of(copy)) == ([], "de")


def test_removing_somebody_who_has_driven_needs_a_yes(client, workspace, today):
    today(2)
    parts = {"before": {"inspectors": [entry_of(workspace, "Q")]}, "after": {"inspectors": []}}
    assert "Q has driven 2 tours" in client.edit("entries", 409, **parts)["faults"][0]
    assert len(client.edit("entries", confirmed=True, **parts)["month"]["rows"]) == 2


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE head SET data = json_set(data, '$.position', 999)",
        "UPDATE head SET data = json_set(data, '$.position', -1)",
        "UPDATE head SET data = json_set(data, '$.steps', json('[]'))",
        "UPDATE head SET data = json_remove(data, '$.files.plan')",
        "UPDATE head SET data = json_set(data, '$.steps[0].plan', 'none')",
        "UPDATE head SET data = json_set(data, '$.steps[1].plan', data ->> '$.steps[1].instance')",
        "UPDATE head SET data = 7",
        "UPDATE documents SET data = 'text'",
    ],
)
def test_an_inconsistent_journal_is_named_and_left(client, workspace, tmp_path, damage):
    client.edit("clear", slots=[slot(0)])
    workspace.close()
    database = sqlite3.connect(journal := tmp_path / "month.json.desk", isolation_level=None)
    database.execute(damage)
    database.close()
    with pytest.raises(cp_tep.InputError, match=r"month\.json\.desk: is damaged"):
        workspace.open(tmp_path / "month.json")
    assert journal.exists()
