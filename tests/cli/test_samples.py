import json

from cp_tep.files.documents import read_instance
from cp_tep.generator import generate
from tests.builders import run


def test_generate_writes_what_the_library_gives_in_any_process(tmp_path):
    flags = "--seed 5 --inspectors 6 --no-quotas --unsocial forbidden --start-date 2027-10-20"
    done = run("generate", "all-rules", *flags.split(), cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert read_instance(tmp_path / "all-rules-5.json") == generate(
        "all-rules",
        seed=5,
        inspectors=6,
        quotas=False,
        unsocial="forbidden",
        start_date="2027-10-20",
    )


def test_generate_replaces_a_file_only_when_it_is_named(tmp_path):
    edited = tmp_path / "lp3.json"
    edited.write_text("edited")
    assert run("generate", "lp3", cwd=tmp_path).returncode == 2
    assert edited.read_text() == "edited"
    assert run("generate", "lp3", "-o", edited).returncode == 0
    assert read_instance(edited).days == 7


def test_schema_prints_either_file():
    assert "inspectors" in json.loads(run("schema").stdout)["required"]
    assert json.loads(run("schema", "plan").stdout)["required"] == ["tours"]


def test_after_prepare_no_solve_compiles(tmp_path):
    done = run("prepare")
    assert (done.returncode, done.stdout) == (0, "The kernels are ready.\n")
    assert run("generate", "office", "--days", 7, "-o", "month.json", cwd=tmp_path).returncode == 0
    solved = run("solve", "month.json", "--work-limit", 0.5, cwd=tmp_path)
    assert (solved.returncode, "Compiling" in solved.stderr) == (0, False)
