import pytest

from cp_tep.mip import session


@pytest.fixture(scope="module")
def in_process(tmp_path_factory):
    """Solve without a child process, whose start would take most of a tiny run's time."""

    def run_here(job, on_report, _budget, _remedy):
        return job(on_report, tmp_path_factory.mktemp("solver"))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(session, "run_in_child", run_here)
        yield
