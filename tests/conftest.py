import math
import subprocess

import pytest

import fastarch
from arches import COMMAND, case
from fastarch.analyses import scratch

scratch.UNSET = math.nan


def pytest_addoption(parser):
    parser.addoption(
        "--keep-pictures", action="store_true", help="Put the pictures that the docs' examples draw in docs/images."
    )


@pytest.fixture
def cli(tmp_path):
    """Run a command in the test's own folder, and check its exit code."""

    def run(*arguments, expect=0, **options):
        done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, cwd=tmp_path, **options)
        assert done.returncode == expect, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def bridge():
    """Argentobel under dead and live load, with the collapse kernel compiled for the processes that tests start."""
    model = case("exact-live")
    fastarch.solve(model)
    return model
