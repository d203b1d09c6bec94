import os

import pytest

from benchmarks import browsing
from tests.support import BMS


@pytest.fixture(scope="session")
def browser():
    if not browsing.chromium_path() and not os.environ.get("CI"):
        pytest.skip("chromium is not on PATH")
    with browsing.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def server():
    with browsing.serving([*BMS, "app", "--no-open"]) as started:
        yield started


@pytest.fixture
def open_page(browser):
    """Opens tabs. A request to another host or a script error fails the test."""
    with browsing.tabs(browser) as (open_tab, problems):
        yield open_tab
    assert problems == []


@pytest.fixture
def page(server, open_page):
    return open_page(server.url)
