"""The browser in which the report and the desk are tested."""

import os
import shutil

import pytest


def chromium_path():
    """Without Chromium a test is skipped on a developer's computer, and fails in CI."""
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on the PATH")
    return found
