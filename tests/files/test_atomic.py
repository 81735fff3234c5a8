import errno
import os
from itertools import count

import pytest

from cp_tep.errors import InputError
from cp_tep.files import atomic
from cp_tep.files.atomic import FileInUseError, ensure_writable, write_atomically, write_or_divert
from cp_tep.files.documents import write_instance
from tests.builders import instance


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def fill_disk(monkeypatch, after=0):
    calls = iter(range(after))

    def fsync(_):
        if next(calls, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)


@pytest.mark.parametrize(("name", "after"), [("m.json", 0), ("m.xlsx", 0), ("m", 0), ("m", 4)])
@pytest.mark.parametrize("existed", [True, False])
def test_a_full_disk_changes_nothing(tmp_path, monkeypatch, name, after, existed):
    if existed:
        write_instance(instance(), tmp_path / name)
    before = contents(tmp_path)
    fill_disk(monkeypatch, after)
    with pytest.raises(InputError, match=rf"{name}: cannot be written .* free some space"):
        write_instance(instance(days=7), tmp_path / name)
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_its_target_s_mode_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, "neü")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == ("neü".encode(), 0o640)


@pytest.mark.parametrize(
    ("name", "message"),
    [("input", "also an input"), ("no/such", "create its folder"), ("", "not a folder")],
)
def test_an_unwritable_output_is_refused_beforehand(tmp_path, name, message):
    (tmp_path / "input").write_text("kept")
    with pytest.raises(InputError, match=message):
        ensure_writable(tmp_path / name, [tmp_path / "input"])
    assert contents(tmp_path) == {tmp_path / "input": b"kept"}


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("existed", [True, False])
def test_ctrl_c_leaves_a_folder_as_it_was(tmp_path, monkeypatch, step, existed):
    old, new = instance(), instance(days=7, inspectors=[{"id": "Q", "group": "G"}])
    if existed:
        write_instance(old, tmp_path / "m")
    before, calls, real = contents(tmp_path), count(), getattr(os, step)

    def interrupted(*arguments):
        if next(calls) == 1:
            raise KeyboardInterrupt
        real(*arguments)

    monkeypatch.setattr(os, step, interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_instance(new, tmp_path / "m")
    assert not list(tmp_path.rglob(".*"))
    assert contents(tmp_path) == before


def hold_open(monkeypatch, name, times=10**6):
    """Windows refuses to replace a file that Excel has open."""
    real, refusals = os.replace, iter(range(times))

    def replace(draft, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        real(draft, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr(atomic, "RETRY_SECONDS", 0)


def test_one_table_that_is_open_keeps_the_others_old(tmp_path, monkeypatch):
    write_instance(instance(), tmp_path / "m")
    (tmp_path / "m/wishes.csv").unlink()
    before = contents(tmp_path)
    hold_open(monkeypatch, "traffic.csv")
    with pytest.raises(FileInUseError, match=r"traffic\.csv: cannot be replaced .* close it"):
        write_instance(instance(days=7), tmp_path / "m")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("refusals", "written"), [(2, "m.plan.json"), (99, "m (3).plan.json")])
def test_a_last_save_retries_and_then_takes_a_free_name(tmp_path, monkeypatch, refusals, written):
    files = {tmp_path / "m.plan.json": b"old", tmp_path / "m (2).plan.json": b"older"}
    for path, content in files.items():
        path.write_bytes(content)
    hold_open(monkeypatch, "m.plan.json", refusals)
    path = write_or_divert(lambda path: write_atomically(path, "new"), tmp_path / "m.plan.json")
    assert path == tmp_path / written
    assert contents(tmp_path) == files | {path: b"new"}


def test_one_table_that_cannot_be_replaced_keeps_the_others_old(tmp_path):
    write_instance(instance(), tmp_path / "m")
    (tmp_path / "m/pinned.csv").unlink()
    (tmp_path / "m/pinned.csv").mkdir()
    before = contents(tmp_path)
    with pytest.raises(InputError, match=r"pinned\.csv: cannot be written"):
        write_instance(instance(days=7), tmp_path / "m")
    assert contents(tmp_path) == before
