"""Damaged input is read or refused in words, and never crashes."""

import json
from contextlib import suppress
from random import Random

import pytest

from cp_tep.errors import InputError
from cp_tep.transit import Plan, check, export, import_week, read_plan, read_week
from cp_tep.transit.files import read_terms
from cp_tep.transit.model import fitted
from tests.transit.builders import chain, plan, week
from tests.transit.feeds import FEED, MONDAY, STOP_TIMES, zipped

SEEDS = range(3)
ROUNDS = 60
CELLS = ["", '"', "0", "-1", "1e999", "nan", "²", "9" * 30, "999:59:59", "48:00", "\0", "x" * 600]
CELLS += ["A", "B", "out", "back", "99991231", "19000101", "\n", ",", "sun-mon", "4"]
VALUES = [
    None,
    True,
    0,
    -1,
    1,
    0.5,
    1440,
    10**30,
    1e308,
    "",
    "A",
    "t0",
    "48:00",
    [],
    {},
    [[]],
    ["a"],
]
TABLES = FEED | {
    "calendar_dates": "service_id,date,exception_type\nwork,20270306,1",
    "frequencies": "trip_id,start_time,end_time,headway_secs\nback,6:00:00,8:00:00,3600",
    "transfers": "from_trip_id,to_trip_id,transfer_type\nout,back,4",
    "agency": "agency_id,agency_name\nx,Town",
    "routes": "route_id,agency_id,route_type\nr,x,3",
    "trips_supplement": "trip_id,service_id,block_id,TODS_trip_type,TODS_delete\nin,work,b,pull,",
    "stop_times_supplement": STOP_TIMES + "in,1,A2,,25:00:00\nin,2,G,25:10:00,\nout,5,,23:20:00,",
    "stops_supplement": "stop_id,stop_lat,stop_lon,TODS_location_type\nG,52.2,10,garage",
}
TASKS = "id,days,vehicle,start,end,from,to\n1,mon,v,6:00,7:00,A,B\n2,mon-fri,,7:10,8:00,B,A"


def damaged_table(text, random):
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(random.randint(1, 2)):
        row = random.choice(rows)
        row[random.randrange(len(row))] = random.choice(CELLS)
    return "\n".join(map(",".join, rows + random.sample(rows, random.randint(0, 1))))


def damaged_data(data, random):
    if not data or not isinstance(data, dict | list) or random.random() < 0.05:
        return random.choice(VALUES)
    copy, key = (
        data.copy(),
        random.choice(list(data) if isinstance(data, dict) else range(len(data))),
    )
    copy[key] = damaged_data(data[key], random)
    return copy


@pytest.mark.filterwarnings("ignore::cp_tep.errors.InputWarning")
@pytest.mark.parametrize("seed", SEEDS)
def test_timetables(seed, tmp_path):
    random, read = Random(seed), 0
    for _ in range(ROUNDS):
        name = random.choice(list(TABLES))
        feed = zipped(tmp_path / "a.zip", **TABLES | {name: damaged_table(TABLES[name], random)})
        data = bytearray(zipped(tmp_path / "b.zip").read_bytes())
        data[random.randrange(len(data))] = random.randrange(256)
        (tmp_path / "b.zip").write_bytes(data)
        (tmp_path / "tasks.csv").write_text(damaged_table(TASKS, random), "utf-8")
        for path in feed, tmp_path / "b.zip", tmp_path / "tasks.csv":
            with suppress(InputError):
                options = {"relief": ["A2"], "depots": ["52.3,10"]} if path == feed else {}
                found, _ = import_week(path, MONDAY, **options)
                read += 1
                if path == feed:
                    duties = [{"id": d.id, "day": d.id, "tasks": list(d.task)} for d in found.days]
                    whole = Plan.model_validate(plan({}, []).to_dict() | {"duties": duties})
                    export(found, whole, tmp_path / "runs.zip", feed=feed)
    assert 0 < read < 3 * ROUNDS


@pytest.mark.parametrize("seed", SEEDS)
def test_weeks_rules_and_plans(seed, tmp_path):
    random, read = Random(seed), 0
    whole = week(chain(60, 20, 60), roster_rules={"weeks": 1}, duty_mix=[{"max": 3}]).to_dict()
    files = {"week": whole, "plan": plan({"a": ["t0", "t1"]}, [["a", *[None] * 6]]).to_dict()}
    files = json.loads(json.dumps(files))
    for _ in range(ROUNDS):
        for name, data in files.items():
            text = json.dumps(damaged_data(data, random) if random.random() < 0.6 else data)
            (tmp_path / name).write_text(text)
        with suppress(InputError):
            read_terms(tmp_path / "week")
            found = read_week(tmp_path / "week")
            start = fitted(found, read_plan(tmp_path / "plan"))
            read += check(found, start).total_cost >= 0
            export(found, start, tmp_path / random.choice(["a.html", "a.xlsx"]))
    assert 0 < read < ROUNDS
