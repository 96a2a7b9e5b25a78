import pytest
from playwright.sync_api import expect

from benchmarks.harness import chromium
from tests.browser.tab import Tab

expect.set_options(timeout=40_000)
LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="session")
def browser():
    with chromium("chromium-headless-shell") as browser:  # The same engine, and lighter
        yield browser


@pytest.fixture(scope="session")
def regular(browser):
    """A browser that has the scripts in its cache, which halves the time of a visit."""
    return browser.new_context(viewport=LAPTOP)


@pytest.fixture
def visit(browser, regular, server):
    """Opens an address, each time in another browser. Any console error or outside request fails the test."""
    tabs = []

    def visit(address="/", at=server, **options):
        context = (
            browser.new_context(**{"viewport": LAPTOP} | options) if tabs or options else regular
        )
        tabs.append(Tab(context.new_page(), at.url, address))
        return tabs[-1]

    yield visit
    for page in regular.pages:
        page.close()
    regular.clear_cookies()
    regular.set_offline(False)
    for context in {tab.page.context for tab in tabs} - {regular}:
        context.close()
    assert [problem for tab in tabs for problem in tab.problems] == []
