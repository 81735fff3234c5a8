"""A small month with a legal plan, and a client that talks to the desk as the page does."""

import json

from tests.builders import date, instance_data, tour

ODD = '<img src=x onerror="document.title=1"> & Müller'

MONTH = instance_data(
    days=7,
    groups=[{"id": "G", "sections": ["a", "b", "c"]}, {"id": "H", "sections": ["b", "c"]}],
    inspectors=[
        {"id": "P", "group": "G", "name": ODD, "max_hours": 32},
        {"id": "Q", "group": "G", "max_hours": 32},
        {"id": "R", "group": "H", "max_hours": 24},
    ],
)
TOURS = [
    *(tour(day) for day in range(4)),
    *(tour(day, "late", ("b", "b"), "H") for day in range(3)),
]
"""G earns 800 a tour, and H 400."""


CREWS = {
    "crews": {},
    "depots": [{"id": "D"}],
    "groups": [group | {"depot": "D"} for group in MONTH["groups"]],
    "other_work": [{"id": "Office", "start": "08:00", "end": "16:00"}],
    "tours": [t | {"inspectors": ["P", "Q"] if t["group"] == "G" else ["R"]} for t in TOURS],
}
"""The changes for `write_month` that make the crews a part of the plan."""


def write_month(folder, tours=TOURS, **changes):
    path = folder / "month.json"
    path.write_text(json.dumps(MONTH | changes), "utf-8")
    if tours:
        plan = {"format": "cp-tep/plan", "version": 1, "tours": tours}
        (folder / "month.plan.json").write_text(json.dumps(plan), "utf-8")
    return path


def slot(day, group="G"):
    return {"group": group, "date": date(day)}


def days(inspector, first, last=None):
    return {"inspectors": [inspector], "first": date(first), "last": date(last or first)}


def tours_of(workspace, group="G"):
    """A group's tours on the desk, as {day: duty type}."""
    draft = workspace.desk.draft
    tours = (each for each in draft.plan.tours if each.group == group)
    return {draft.instance.day_of(each.date): each.duty_type for each in tours}


def crews_on(workspace, day):
    tours = workspace.desk.draft.plan.tours
    return {each.group: each.inspectors for each in tours if each.date.isoformat() == date(day)}


def entry_of(workspace, name):
    return next(e for e in workspace.desk.draft.instance.to_dict()["inspectors"] if e["id"] == name)


class Client:
    def __init__(self, workspace):
        from cp_tep.web.app import create_app

        self.workspace = workspace
        self.http = create_app(workspace).test_client()

    def state(self):
        return self.http.get("/api/state").json

    def post(self, path, status=200, **body):
        revision = body.pop("revision", None) or self.state()["status"]["revision"]
        response = self.http.post(f"/api/{path}", json=body | {"revision": revision})
        assert response.status_code == status, response.json
        return response.json

    def edit(self, kind, status=200, **edit):
        return self.post("edit", status, edit={"kind": kind} | edit)
