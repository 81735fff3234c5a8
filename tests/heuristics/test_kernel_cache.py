import importlib
import os
import subprocess
import sys
import threading
from contextlib import contextmanager

import numba
import pytest

from heuristics.jit import while_compiling

OUTER = """
from heuristics.jit import kernel
from sample.constants import FACTOR

@kernel
def scaled(value):
    return FACTOR * value
"""
CALL = "from sample.outer import scaled as f; print(f(7), sum(f.stats.cache_hits.values()))"


@pytest.fixture
def package(tmp_path):
    (folder := tmp_path / "sample").mkdir()
    (folder / "outer.py").write_text(OUTER)
    (folder / "constants.py").write_text("FACTOR = 2")
    return folder


def call(package, before=""):
    """The kernel's result and its cache hits, from a new process."""
    root = importlib.import_module("heuristics").__path__[0] + "/.."
    env = os.environ | {"PYTHONPATH": root, "NUMBA_CACHE_DIR": str(package.parent / "cache")}
    command = [sys.executable, "-B", "-c", before + CALL]
    return subprocess.check_output(command, cwd=package.parent, env=env, text=True).split()


@pytest.mark.slow
def test_a_change_in_another_file_replaces_the_cached_kernel(package):
    assert [call(package), call(package)] == [["14", "0"], ["14", "1"]]
    (package / "constants.py").write_text("FACTOR = 3")
    assert call(package) == ["21", "0"]
    assert len(list(package.parent.rglob("*.nbi"))) == 1


@pytest.mark.slow
def test_a_kernel_depends_on_what_it_imports_in_any_form_and_on_nothing_else(package):
    (package / "constants.py").write_text("from sample import (\n deep,\n)\nFACTOR = deep.FACTOR")
    (package / "deep.py").write_text("import sample.deeper\nFACTOR = sample.deeper.FACTOR")
    (package / "deeper.py").write_text("FACTOR = 2")
    call(package)
    (package / "unrelated.py").write_text("FACTOR = 5")
    assert call(package) == ["14", "1"]
    (package / "deeper.py").write_text("FACTOR = 3")
    assert call(package) == ["21", "0"]


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.slow
def test_a_damaged_cache_mends_itself(package, ending):
    call(package)
    path = next(package.parent.rglob(f"*.{ending}"))
    path.write_bytes(path.read_bytes()[:40])
    assert [call(package), call(package)] == [["14", "0"], ["14", "1"]]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_a_full_disk_costs_only_the_cache(package):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    assert call(package, full) == ["14", "0"]


def test_a_run_that_waits_for_anothers_compiling_is_told_so():
    events = []

    @contextmanager
    def announced():
        events.append("began")
        yield
        events.append("ended")

    with while_compiling(announced):
        other = threading.Thread(target=numba.njit(lambda: 1))
        other.start()
        other.join()
        assert events == ["began"]
    assert events == ["began", "ended"]
