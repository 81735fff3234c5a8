"""Every `sh` and `python` block of the manual runs, page by page, in a scratch folder."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import cp_tep
from cp_tep import transit
from cp_tep.cli.app import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SLOW_PAGES = {"batches", "exact", "exports", "fare-checks", "planning", "transit"}
RUNNERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def examples(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def case(page):
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.stem in SLOW_PAGES))


@pytest.mark.parametrize("page", list(map(case, filter(examples, PAGES))))
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, code in examples(page):
        if language == "sh" and os.name == "nt":
            pytest.skip("the commands are run by bash")
        done = subprocess.run(
            [*RUNNERS[language], code], cwd=tmp_path, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, f"{code}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r"^::: (\S+)", (ROOT / "docs" / "api.md").read_text("utf-8"), re.M)
    public = {f"{each.__name__}.{name}" for each in (cp_tep, transit) for name in each.__all__}
    assert set(listed) == public


def test_the_page_of_commands_has_every_command():
    text = (ROOT / "docs" / "commands.md").read_text("utf-8")
    assert [name for name in typer.main.get_command(app).commands if f"`{name}" not in text] == []


@pytest.mark.parametrize("package", [cp_tep, transit], ids=lambda package: package.__name__)
def test_every_public_function_describes_its_parameters(package):
    functions = filter(inspect.isfunction, (getattr(package, name) for name in package.__all__))
    assert [each.__name__ for each in functions if "Parameters\n" not in (each.__doc__ or "")] == []
