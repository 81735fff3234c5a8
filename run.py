"""Run cp-tep from a fresh clone, on Windows, macOS or Linux. All it needs is Python.

    python run.py demo    plan a synthetic month, and write region.plan.json and region.html
    python run.py desk    open the planner's desk in the browser
    python run.py test    run the tests
    python run.py cover   run the tests, and print the share of the source that they reach
    python run.py bench   rerun the benchmark on synthetic months, and draw gap against time
    python run.py lint    check the style, the types and the layers of imports; needs Node.js
    python run.py docs    build the manual into site/

Each installs what it needs into .venv. Further arguments go to the program that it runs.
"""

import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
OLDEST, NEWEST = (3, 11), (3, 14)
"""The versions of Python that pyproject.toml allows."""


def demo():
    install()
    call("cp-tep", "solve", "instances/region.json", "-t", "15", "-o", "region.plan.json")
    call("cp-tep", "export", "instances/region.json", "region.plan.json", "region.html")


def desk(*arguments):
    install()
    call("cp-tep", "serve", *arguments, folder=Path.cwd())


def test(*arguments):
    install("[dev]")
    call("cp-tep", "prepare")
    call("pytest", "-n", "2", "--dist", "worksteal", *arguments)


def cover(*arguments):
    """Compiled kernels report no lines, so `heuristics` is left out."""
    test("--cov", "--cov-report", "term:skip-covered", *arguments)


def bench(*arguments):
    install()
    call("python", "bench/speed.py", *arguments)


def lint():
    install("[dev]")
    call("ruff", "check")
    call("ruff", "format", "--check")
    call("mypy")
    call("lint-imports")
    tools = install_script_tools()
    call(tools / "@biomejs/biome/bin/biome", "check", "--error-on-warnings", node=True)
    call(tools / "typescript/bin/tsc", "--project", "jsconfig.json", node=True)


def docs(*arguments):
    install("[dev]")
    call("mkdocs", *(arguments or ("build", "--strict")))


def install(extras=""):
    """Unless .venv already has these extras of today's pyproject.toml."""
    stamp, wanted = VENV / "installed", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() in (wanted + extras.encode(), wanted + b"[dev]"):
        return
    if not any(SCRIPTS.glob("pip*")):
        if not OLDEST <= sys.version_info[:2] <= NEWEST:
            versions = "{}.{} to {}.{}".format(*OLDEST, *NEWEST)
            sys.exit(f"cp-tep needs Python {versions}; get one from python.org, and run this in it")
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    print(f"Installing cp-tep{extras} and what it needs into {VENV} ...", flush=True)
    call("python", "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", f".{extras}")
    stamp.write_bytes(wanted + extras.encode())


def install_script_tools():
    """The tools of package.json, which check the desk's scripts. They go into .venv too."""
    folder, wanted = VENV / "node", (ROOT / "package.json").read_bytes()
    if not (npm := shutil.which("npm")):
        sys.exit("Checking the desk's scripts needs Node.js with npm; get it from nodejs.org")
    stamp = folder / "installed"
    if not stamp.exists() or stamp.read_bytes() != wanted:
        folder.mkdir(exist_ok=True)
        (folder / "package.json").write_bytes(wanted)
        flags = "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund", "--include=dev"
        subprocess.run([npm, "install", *flags], cwd=folder, check=True)
        stamp.write_bytes(wanted)
    return folder / "node_modules"


def call(program, *arguments, folder=ROOT, node=False):
    """Run a program of .venv or a script for Node.js, and end with its exit code if it fails."""
    # Without bytecode, each of the tests' many processes would compile the source again.
    # The tests also read their text files as UTF-8, which is not the default on Windows.
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONUTF8": "1"}
    path = SCRIPTS / (f"{program}.exe" if os.name == "nt" else program)
    command = ["node", str(program)] if node else [str(path)]
    process = subprocess.Popen([*command, *arguments], cwd=folder, env=environment)
    while process.returncode is None:
        try:
            process.wait()
        except KeyboardInterrupt:
            continue  # The program has got Ctrl-C too, and may be saving its plan.
    if process.returncode:
        sys.exit(process.returncode)


def main(name="", *arguments):
    tasks = {task.__name__: task for task in (desk, test, cover, bench, docs)}
    if not arguments:
        tasks.update(demo=demo, lint=lint)
    if name not in tasks:
        sys.exit(__doc__)
    tasks[name](*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
