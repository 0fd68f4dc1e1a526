import contextlib

import pytest

import fastarch
from viewer import chromium, page_of, viewing


@pytest.fixture(scope="session")
def browser():
    with chromium() as found:
        yield found


@pytest.fixture
def view(browser, tmp_path):
    """Open the page of a model, or of a folder."""
    with contextlib.ExitStack() as opened:

        def start(source, **options):
            if isinstance(source, fastarch.Model):
                fastarch.save(source, source := tmp_path / "model.toml")
            return opened.enter_context(page_of(browser, opened.enter_context(viewing(source, **options))))

        yield start
