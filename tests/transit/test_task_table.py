import pytest

from cp_tep.errors import InputError
from cp_tep.transit import import_week
from tests.transit.feeds import listed


def test_a_table_of_tasks_as_a_spreadsheet_saves_it(tmp_path):
    text = "Plan\nID;Days;Start;End;From;To\n"
    text += "1;Fri - Sat;6:00;6:30:00;Süd;Nord\n2;sat;6:35;7:15;Nord;Süd"
    (tmp_path / "tasks.csv").write_text(text, "cp1252")
    week, _ = import_week(tmp_path / "tasks.csv")
    assert [(day.id, len(day.tasks)) for day in week.days] == [("fri", 1), ("sat", 2)]
    assert listed(week.days[1])[1] == ("2", "chain-1", "06:35", "07:15", "Süd")
    assert week.travel("Nord", "Süd") == 30


def test_minutes_come_before_clock_times(tmp_path):
    (tmp_path / "tasks.csv").write_text("start,end,start_min,end_min,km\n23:50,00:20,1430,1460,9")
    week, notes = import_week(tmp_path / "tasks.csv")
    assert listed(week.days[0]) == [("line-2", "chain-1", "23:50", "24:20", "terminus")]
    assert 'the column "km" is ignored' in notes[0]


def test_all_faults_of_a_table_are_listed(tmp_path):
    rows = "a,mon,6:00,7:00\na,mon,8:00,9:00\nb,Mo,6:00,7:00\nc,mon,23:00,0:30\nd,mon,6.30,7:00"
    (tmp_path / "tasks.csv").write_text(f"id,days,start,end\n{rows}")
    with pytest.raises(InputError) as caught:
        import_week(tmp_path / "tasks.csv")
    places = ['line 3: id "a"', 'line 4: days "Mo"', 'line 5: end "0:30"', 'line 6: start "6.30"']
    assert [fault[: len(p)] for fault, p in zip(caught.value.faults, places, strict=True)] == places


def test_a_place_is_not_doubled_by_its_spelling(tmp_path):
    path, text = tmp_path / "tasks.csv", "start,end,from,to\n6:00,7:00,Old Town,{}"
    path.write_text(text.format("Old\u00a0Town"), "utf-8")
    assert list(import_week(path).week.point) == ["Old Town"]
    path.write_text(text.format("old town"))
    with pytest.raises(InputError, match='"Old Town" and "old town"; spell them alike'):
        import_week(path)


def test_accents_vehicles_and_numbers_as_other_programs_write_them(tmp_path):
    text = "start_min,end_min,vehicle,from,to\n360.0,420.0,Bus,Süd,Su\u0308d\n430,440,bus,Süd,Süd"
    (tmp_path / "tasks.csv").write_text(text, "utf-8")
    week, notes = import_week(tmp_path / "tasks.csv")
    assert (list(week.point), week.days[0].tasks[0].start) == (["Süd"], 360)
    assert 'took "Bus" and "bus" for two vehicles' in notes


def test_a_row_of_totals_is_no_task_and_a_full_stop_makes_no_new_place(tmp_path):
    path, text = (
        tmp_path / "tasks.csv",
        "id,start,end,from,to\ntotal,6:00,7:00,Mill,{}\nTotal,,1:00",
    )
    path.write_text(text.format("Mill"))
    week, notes = import_week(path)
    assert list(week.days[0].task) == ["total"]
    assert "line 3 is taken for a row of totals, and ignored" in notes
    path.write_text(text.format("Mill."))
    with pytest.raises(InputError, match="spell them alike"):
        import_week(path)
