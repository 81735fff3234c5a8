import pytest

from cp_tep import import_staff, read_instance, write_instance
from tests.builders import date, instance, run

PLACEHOLDERS = [
    {"id": "P01", "name": "Example 1", "group": "K1", "never_with": ["P02"]},
    {"id": "P02", "name": "Example 2", "group": "F1", "never_with": ["P01"]},
]
REGION = {
    "depots": [{"id": "KS", "name": "Kassel"}, {"id": "Fulda"}],
    "groups": [
        {"id": name, "sections": ["a"], "depot": depot}
        for name, depot in (("K1", "KS"), ("K2", "KS"), ("F1", "Fulda"))
    ],
}
MONTH = instance(inspectors=PLACEHOLDERS, **REGION)
KASSEL = (
    "Name;Vorname;Standort;Wochenstunden;Arbeitstage;Telefon / Alt;Anna;Kassel;39;;0561 1"
    " / Berg;Bernd;ks;19,5;Mo-Mi; / Cetin;Cem;Kassel;39:00;; / Dach;Dora;Kassel;20;Mo-Mi;"
    " / Summe;;;117,5"
)


@pytest.fixture
def read(tmp_path):
    def preview(text, month=MONTH, **options):
        (tmp_path / "s.csv").write_bytes(text.replace(" / ", "\n").encode())
        return import_staff(tmp_path / "s.csv", month, **options)

    return preview


def seats(preview):
    assert preview.faults == []
    return {person.name: person.group for person in preview.instance.inspectors}


def test_a_depot_s_list_replaces_its_placeholders_and_pairs_like_contracts(read):
    preview = read(KASSEL, replace=True)
    assert seats(preview) == {
        "Example 2": "F1",
        "Anna Alt": "K1",
        "Bernd Berg": "K2",
        "Cem Cetin": "K1",
        "Dora Dach": "K2",
    }
    bernd = preview.instance.inspectors[2]
    assert (bernd.id, bernd.contract_hours, bernd.weekdays) == ("P04", 19.5, ("mon", "tue", "wed"))
    assert [entry.action for entry in preview.entries] == ["removed", *["added"] * 4]
    assert preview.warnings == ["these are at depots that the list does not name, and stay: P02"]
    again = read(KASSEL, preview.instance, replace=True)
    assert (again.instance, again.entries) == (preview.instance, [])


def test_nobody_is_removed_unasked(read):
    preview = read(KASSEL)
    assert preview.instance.inspectors[:2] == MONTH.inspectors
    assert "stay: P01, P02; --replace" in preview.warnings[0]
    assert "more than 2 people: K1" in preview.warnings[1]


def test_a_known_person_takes_the_new_terms_and_keeps_all_else(read):
    leave = [{"date": date(1), "kind": "leave"}]
    anna = {"id": "7", "name": "Anna Alt", "group": "K2", "contract_hours": 39, "fixed": leave}
    month = instance(inspectors=[anna], **REGION)
    preview = read("Name;Depot;Contract hours / Alt, Anna;Kassel;30", month)
    assert preview.instance.to_dict()["inspectors"] == [anna | {"contract_hours": 30}]
    assert preview.entries[0].text == "Contract hours 39 -> 30"
    assert seats(read("Id;Depot / 007;Fulda", month)) == {"Anna Alt": "F1"}


def test_a_placeholder_gives_up_its_id_only_on_request(read):
    text = "Id;Name;Fahrzeug / P02;Anna Alt;K2"
    assert "--replace" in read(text).faults[0]
    assert seats(read(text, replace=True)) == {"Anna Alt": "K2"}


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (
            "Name;Depot / Anna;Kasel",
            'column B (Depot): "Kasel" does not exist; did you mean "Kassel"',
        ),
        ("Name;Depot;Gruppe / Anna;Fulda;K1", '"K1" does not exist; use one of "F1"'),
        ("Name;Stunden / Anna;39", "name the depot or the group"),
        ("Name;Depot / Anna;KS / anna;KS", "is in row 2 too"),
        ("Name;Depot / ;KS", "names nobody"),
        ("Name;Depot / Anna;KS / Stand März", "row 3: has only one cell filled"),
        ("Name;Depot;Stunden / Anna;KS;169", "give the hours of one week"),
        ("Name;Depot;Beschäftigungsumfang / Anna;KS;50 %", '"Beschäftigungsumfang" is not'),
        ("Name;Depot;Soll / Anna;KS;39", '--column "Soll=contract_hours"'),
        ("Name;Depot;Einsatz / Anna;KS;Mo-Mi", '--column "Einsatz=weekdays"'),
        ("Name;Depot;Mo;Di / Anna;KS;x;", '"Mo" is not understood'),
        ("Name;Depot;Status / Anna;KS;ruhend", '"Status" is not understood'),
        ("Name;Depot;Eintritt;Austritt / Anna;KS;1.3.27;1.2.27", "row 2, column D (Austritt)"),
    ],
)
def test_what_stops_the_import(read, text, fault):
    preview = read(text)
    assert (preview.instance, preview.entries) == (None, [])
    assert fault in preview.faults[0]


def test_nobody_is_taken_off_a_tour(read):
    tour = {"group": "K1", "date": date(0), "duty_type": "early", "sections": []}
    past = {"until": date(0), "tours": [tour | {"inspectors": ["P01"]}]}
    month = instance(inspectors=PLACEHOLDERS, past=past, **REGION)
    assert '"P01" is on a past or pinned tour' in read(KASSEL, month, replace=True).faults[0]


def test_the_command_maps_columns(tmp_path, read):
    read("Wer;Wo;Soll / Anna Alt;Fulda;39")
    write_instance(MONTH, tmp_path / "m.json")
    mapping = [f"--column={each}" for each in ("Wer=name", "Wo=depot", "Soll=Wochenarbeitszeit")]
    done = run("import", "staff", "s.csv", "--into=m.json", "-on.json", *mapping, cwd=tmp_path)
    assert "Added: P03 Name Anna Alt; Group F1; Contract hours 39" in done.stdout
    assert len(read_instance(tmp_path / "n.json").inspectors) == 3
