"""Each limit of docs/transit.md, from both sides."""

import zipfile

import pytest

from cp_tep.errors import InputError
from cp_tep.transit import Plan, Week, import_week, limits
from cp_tep.validation import validate
from tests.transit.builders import chain, task, week_data
from tests.transit.feeds import FEED, MONDAY, STOP_TIMES, zipped


def changed(**changes):
    return Week, week_data(chain(60), **changes)


def with_rows(count):
    rows = [{"id": f"R{n}", "duties": []} for n in range(count)]
    return Plan, {"format": "cp-tep/transit-plan", "version": 1, "duties": [], "rows": rows}


FILES = {
    "TASKS_A_DAY": lambda n: (Week, week_data([task(f"t{i}", 0, 9, f"v{i}") for i in range(n)])),
    "RELIEF_POINTS": lambda n: changed(relief_points=[{"id": str(i or "A")} for i in range(n)]),
    "WEEKS": lambda n: changed(roster_rules={"weeks": n}),
    "MIX_ROWS": lambda n: changed(duty_mix=[{"max": 9}] * n),
    "CLOCK_MINUTES": lambda n: (Week, week_data([task("t", n - 9, n)])),
    "COST": lambda n: changed(costs={"row": n}),
    "ROWS": with_rows,
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_at_a_limit_and_past_it(name):
    most = getattr(limits, name)
    validate(*FILES[name](most))
    with pytest.raises(InputError, match=r"limit of|at most|later than"):
        validate(*FILES[name](most + 1))


def test_mix_rows_of_the_roster():
    rows = [{"measure": "rows", "max": 9}] * (limits.MIX_ROWS + 1)
    with pytest.raises(InputError, match="roster_mix has more than the limit of 20"):
        validate(*changed(roster_mix=rows))


def loops(count):
    """Each trip circles from a stop of its own."""
    names = range(count)
    return {
        "trips": "trip_id,service_id\n" + "".join(f"{n},work\n" for n in names),
        "stops": "stop_id,stop_lat,stop_lon\n" + "".join(f"{n},{n / 100},0\n" for n in names),
        "stop_times": STOP_TIMES
        + "".join(f"{n},1,{n},,6:00:00\n{n},2,{n},7:00:00\n" for n in names),
    }


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (loops(limits.TASKS_A_DAY + 1), "limit of 8,000 trips on mon"),
        (loops(limits.RELIEF_POINTS + 1), "limit of 500 places"),
        (
            {"frequencies": "trip_id,start_time,end_time,headway_secs\nout,0:00:00,999:00:00,1"},
            "limit of 8,000 trips on mon",
        ),
        ({"trips": "trip_id,service_id\n" + "t,s\n" * 500_001}, "limit of 500,000 lines"),
        ({"stops": FEED["stops"] + "\n" * 2_000_001}, "stops.txt: .* limit of 2,000,000 lines"),
        ({"stops": FEED["stops"] + "," * 5 * 2**20}, "stops.txt: line 4: is longer than the limit"),
        ({"stops": FEED["stops"] + "," * 253}, "line 4: has more than the limit of 256 columns"),
        ({"routes": "route_id" + ("\nr" + "," * 250) * 80_000}, "limit of 20,000,000 cells"),
        ({"stop_times": FEED["stop_times"].replace("24:", "48:")}, 'line 6: .*"back" past 48:00'),
    ],
)
def test_a_feed_past_a_limit(imported, changes, words):
    with pytest.raises(InputError, match=words):
        imported(**changes)


def test_only_the_tables_that_are_read_count_towards_a_feeds_size(tmp_path, monkeypatch):
    path, folder = zipped(tmp_path / "town.zip", shapes="x" * 2000), tmp_path / "town"
    with zipfile.ZipFile(path) as archive:
        archive.extractall(folder)
    for source in path, folder:
        monkeypatch.setattr(limits, "FEED_BYTES", 1000)
        assert import_week(source, MONDAY).week.days
        monkeypatch.setattr(limits, "FEED_BYTES", 300)
        with pytest.raises(InputError, match="unpacks to more than"):
            import_week(source, MONDAY)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["6:00,7:00,a,a"] * (limits.TASKS_A_DAY + 1), "limit of 8,000 trips on mon"),
        ([f"6:00,7:00,{n},0" for n in range(limits.RELIEF_POINTS + 1)], "limit of 500 places"),
        (["total"] * 100_001, "limit of 100,000 lines"),
        (["," * 5 * 2**20], "line 2: is longer than the limit"),
        (["47:00,48:01,a,a"], "is past 48:00"),
    ],
)
def test_a_table_past_a_limit(tmp_path, lines, words):
    (tmp_path / "tasks.csv").write_text("\n".join(["start,end,from,to", *lines]))
    with pytest.raises(InputError, match=words):
        import_week(tmp_path / "tasks.csv")
