"""Write this version's folder in tests/released: `python -m tests.release`.

It holds the public surface, and a file of each format. Its two months use the keys between them.
"""

import shutil
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import cp_tep
from cp_tep.web.workspace import Workspace
from tests.builders import date, run
from tests.surface import surface

ROOT = Path(__file__).parents[1]
RELEASED = ROOT / "tests" / "released"
COMMANDS = (
    "convert month.json month.xlsx",
    "convert month.json month",
    "convert month.json Monat.xlsx --language de",
    "convert month.json Monat --language de",
    "solve month.json --seed 0 --work-limit 2 -o plan.json",
    "export month.json plan.json roster.xlsx",
    "export month.json plan.json Dienstplan.xlsx --language de",
    "export month.json plan.json tours.csv",
    "solve month.json ./month.json --seed 0 --gap 1 --workers 1 -o regions",
    "bench month.json --methods greedy -t 30 --workers 1",
    "solve office.json --seed 0 --work-limit 1 -o office.plan.json",
    "publish office.json office.plan.json published --today 2027-02-20",
    "record office.json office.plan.json --until 2027-03-03 -o begun.json",
    "convert begun.json begun.xlsx",
    "convert begun.json Begonnen.xlsx --language de",
    "export office.json office.plan.json office-roster.xlsx",
    "export office.json office.plan.json office-tours.csv",
    "next office.json office.plan.json -o next.json",
    "transit import ../../../instances/transit/tasks.csv -o week.json",
    "transit solve week.json --work-limit 1",
)


def month():
    """The first release's month, with the keys that came after it."""
    data = cp_tep.read_instance(RELEASED / "0.1.0" / "month.json").to_dict()
    early, day, late = data["duty_types"]
    first, second, third, fourth = data["inspectors"]
    shape = {"controls": 1, "control_minutes": 180, "break_minutes": 0}
    late |= {"tour": shape | {"setup_minutes": 10, "wrapup_minutes": 5}, "on_holidays": False}
    for kind in (early, day, late):
        kind |= {"min_share": 0, "max_share": 0.9}
    for each in data["inspectors"]:
        del each["min_hours"], each["min_week_hours"]
    own_rules = {"min_rest_hours": 12, "max_work_days": 5, "min_days_off": 1, "max_nights": 1}
    own_rules |= {"max_nights_in_row": 1, "rest_after_nights_hours": 36, "min_free_sundays": 1}
    own_rules |= {"min_free_weekends": 0, "min_balance_hours": -40, "max_balance_hours": 20}
    first |= {"contract_hours": 39, "rules": own_rules, "sections": ["S01", "S02"]}
    second |= {"weekdays": ["mon", "tue", "wed", "thu"], "joins": "2020-01-01"}
    second |= {"carried": [{"rule": "max_nights", "ahead": 1.5, "written": 3, "own": 4}]}
    third["fixed"] += [{"date": date(4), "kind": "sick"}, {"date": date(5), "kind": "unpaid"}]
    fourth |= {"leaves": date(5), "moves": [{"date": date(1), "until": date(2), "group": "G01"}]}
    fourth["fixed"] += [{"date": date(0), "kind": "leave", "start": "15:00", "end": "19:00"}]
    data["sections"][0] |= {"name": "Kasseler Berge", "length_km": 32.5}
    data["groups"][0]["min_crew"] = 1
    data["tour"] |= {"setup_minutes": 5, "wrapup_minutes": 5}
    data["rules"] = own_rules | {"night_from": "22:00", "night_to": "05:00", "max_work_days": 6}
    data["rules"] |= {"unsocial_from": "21:00", "unsocial_to": "06:00"}
    data["rules"] |= {"unsocial_weekdays": ["sun"], "min_rest_hours": 11}
    mornings = {"weekdays": ["mon", "tue"], "from": "06:00", "to": "12:00"}
    data |= {
        "public_holidays": [date(4)],
        "short_days": [{"date": date(3), "share": 0.5}],
        "targets": [
            mornings | {"sections": ["S01", "S02"], "min_hours": 2, "each": True, "cost": 300},
            {"max_hours": 100},
        ],
        "deterrence": {"toll_per_km": 0.348, "fine": 720, "checks_per_hour": 19}
        | {"bands": [mornings, {"weekdays": ["wed", "thu"]}], "curve": [[0.2, 0.6], [1, 1]]},
        "trips": [
            {"sections": ["S01", "S02"], "trucks": 9000},
            {"sections": ["S03"], "trucks": 7e3},
        ],
    }
    return cp_tep.Instance.from_dict(data)


def office():
    """A week with chosen crews, and with the keys for dates and places."""
    data = cp_tep.generate("office", seed=1, inspectors=4, days=7, start_date=date(0)).to_dict()
    first, second, *_ = data["inspectors"]
    road, vehicle = data["sections"][0], data["groups"][0]
    first |= {"never_with": [data["inspectors"][-1]["id"]], "drives_alone": False}
    second |= {"changes": [{"date": date(4), "contract_hours": 30}]}
    second |= {"wishes": [{"date": date(3), "cost": "high", "wanted": True}]}
    road |= {"evasion": [1.5] * 12 + [0.5] * 12}
    data["depots"][0]["travel"] = {vehicle["sections"][0]: 20}
    data["closures"] = [{"date": date(4), "until": date(5), "sections": [road["id"]]}]
    data["traffic_changes"] = [{"date": date(2), "factor": 1.25}]
    return cp_tep.Instance.from_dict(data)


def leave_an_edit_on_the_desk(folder):
    """The plan's first tour is taken out but not saved, so the desk keeps its journal."""
    with closing(Workspace()) as workspace:
        workspace.open(folder / "month.json", folder / "plan.json")
        history = workspace.desk.history
        edited = cp_tep.Plan(tours=history.draft.plan.tours[1:])
        history.add(replace(history.draft, plan=edited), "Remove a tour")


def main():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    instance, folder = month(), RELEASED / version
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    (folder / "surface.txt").write_bytes("\n".join([*sorted(surface()), ""]).encode())
    cp_tep.write_instance(instance, folder / "month.json")
    cp_tep.write_instance(office(), folder / "office.json")
    for command in COMMANDS:
        done = run(*command.split(), cwd=folder, env={"PYTHONPATH": str(ROOT)})
        if done.returncode:
            raise SystemExit(f"cp-tep {command} failed:\n{done.stdout}{done.stderr}")
    leave_an_edit_on_the_desk(folder)
    for lock in folder.glob("*/.cp-tep.lock"):
        lock.unlink()


if __name__ == "__main__":
    main()
