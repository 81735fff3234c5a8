import gc


def pytest_collection_finish():
    """Spare the garbage collector all that collecting the tests has loaded."""
    gc.freeze()
    gc.set_threshold(20_000)
