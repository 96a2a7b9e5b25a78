import pytest
from playwright.sync_api import expect

from benchmarks.harness import chromium
from tests.browser.tab import Tab

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, server):
    """Opens an address in a new browser. Any console error or outside request fails the test."""
    tabs = []

    def visit(address="/", at=server, **options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        tabs.append(Tab(context.new_page(), at.url, address))
        return tabs[-1]

    yield visit
    for tab in tabs:
        tab.page.context.close()
    assert [problem for tab in tabs for problem in tab.problems] == []
