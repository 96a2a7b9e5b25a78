"""Every page for everyone: axe-core, the keyboard, tables for charts, and small screens."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from components.evidence.page import SECTIONS
from model.scenario.presets import PRESETS
from service.presentation.links import Link, Pin, View, write_link
from tests.browser.test_data import choose
from tests.support import scenario
from tests.users import COUNTS

SMALL = {"runs": 4, "days": 300}
PINS = tuple(
    Pin(name=name, colour=colour, scenario=PRESETS[name].scenario.changed(**SMALL))
    for colour, name in enumerate(["distancing", "protect-lives"])
)
OUTBREAK = scenario(
    **SMALL,
    outbreak={},
    plan=[{"from": "2027-02-01", "distancing": 0.5}],
    trigger={},
    seasons={},
    vaccination={"from": "2027-02-01", "doses_per_day": 9},
)
PAGES = {
    "outlook": Link(scenario(), View(place="UKE42")),
    "explore": Link(OUTBREAK, View(curve="in_icu", map="ill")),
    "compare": Link(scenario(), pins=PINS),
    "trade-offs": Link(scenario(**SMALL)),
    "optimise": Link(scenario(days=130), View(horizon=5)),
    "evidence": Link(scenario()),
    "data": Link(scenario()),
}


def serious(tab):
    found = Axe().run(tab.page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (each["id"], node["html"][:150], node["failureSummary"][:250])
        for each in found
        for node in each["nodes"][:3]
        if each["impact"] in ("serious", "critical")
    ]


def settled(tab):
    tab.page.wait_for_selector(".channel[data-status=ready]:visible")
    expect(tab("[data-status=waiting], [data-status=failed]")).to_have_count(0, timeout=120_000)
    expect(tab(".chart:visible:not(:has(.main-svg))")).to_have_count(0)


def has_its_evidence(tab):
    """Checked here, because the page is too slow to fill twice."""
    for part, count in (".lead", len(SECTIONS)), (".chart-title", tab(".fold .chart").count()):
        expect(tab(f".fold {part}:not(:empty)")).to_have_count(count)
    expect(tab("#paper-table")).to_contain_text("165,500")
    expect(tab("#models-table")).to_contain_text("Everyone alike")
    assert len(tab.traces("resurgence-chart")) == 4
    expect(tab("#tier-table")).to_contain_text("0.77 (0.76 to 0.79)")
    tab("[data-action=readChart][value=national-posterior]").click()
    low, high, median = map(
        float,
        re.findall(
            r"[\d.]+", " ".join(tab("dialog tbody tr").first.locator("td").all_inner_texts())
        ),
    )
    assert 0 <= low <= median <= high <= 100
    tab.page.keyboard.press("Escape")
    with tab.changes("household-chart"):
        tab("#uk-compliance [role=slider]").press("Home")
    assert tab.link().view.compliance == 0
    settled(tab)


@pytest.mark.parametrize("page", PAGES)
def test_a_page_passes_axe_has_a_table_for_each_chart_and_fits_small_screens(visit, page):
    tab = visit(write_link(PAGES[page], page.replace("explore", "")))
    if page == "data":
        choose(tab, "#upload", "counts.csv", COUNTS)
        expect(tab("#file-measures")).to_contain_text("Deaths")
    elif page == "trade-offs":
        expect(tab("#efficient-policies td").first).to_be_visible()
        tab("#stop-sweep").click()
    elif page == "optimise":
        expect(tab("#open-schedule")).to_be_visible(timeout=120_000)
        tab("#tool-search").click()
        expect(tab("#best-options td").first).to_be_visible()
        tab("#goal-own input").check()
        tab("#search-means summary").click()
        assert serious(tab) == []
        tab("#tool-national").click()
    elif page == "evidence":
        tab.unfold(*(section.name for section in SECTIONS))
    settled(tab)
    ids = tab.page.evaluate(
        "[...document.querySelectorAll('[id]')].filter(e => !e.closest('svg')).map(e => e.id)"
    )
    assert not {each for each in ids if each and ids.count(each) > 1}
    if page == "evidence":
        has_its_evidence(tab)
    tab.page.evaluate("document.querySelectorAll('main details').forEach(each => each.open = true)")
    assert serious(tab) == []

    buttons = tab("[data-action=readChart]:visible").all()
    assert len(buttons) == tab(".chart:visible").count() > 0
    for button in buttons:
        button.press("Enter")
        text = tab("dialog tbody").inner_text()
        assert any(map(str.isdigit, text)) and not {"NaN", "undefined", "[object"} & set(
            text.split()
        )
        tab.page.keyboard.press("Escape")
        expect(button).to_be_focused()

    for width, height in (320, 640), (683, 384):  # A small phone, and a laptop at 200%
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.until(
            lambda width=width: tab.page.evaluate("document.documentElement.scrollWidth") <= width
        )
        assert min(each.bounding_box()["height"] for each in tab(".chart:visible").all()) > 150


def test_a_charts_table_holds_its_peak(visit):
    tab = visit().ready()
    line = next(each for each in tab.traces("timeline") if each.get("name") == "England")
    tab("[data-action=readChart][value=timeline]").click()
    peak = float(f"{max(line['y']):.3g}")
    expect(tab("dialog table")).to_contain_text(f"{peak:,.0f}")
    assert serious(tab) == []


def tab_to(tab, selector):
    for _ in range(150):
        tab.page.keyboard.press("Tab")
        if tab.page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
            return tab.page.keyboard
    raise AssertionError(f"Tab never reaches {selector}")


def test_a_policy_is_built_compared_and_saved_by_keyboard_alone(visit):
    tab = visit(write_link(Link(scenario(**SMALL)))).ready()
    tab_to(tab, "#distancing [role=slider]").press("ArrowLeft")
    tab_to(tab, "#shield").press("Space")
    tab_to(tab, "#phase-more summary").press("Enter")
    tab_to(tab, "#brush input").press("ArrowLeft")
    expect(tab("#paint-one select")).to_be_visible()
    tab_to(tab, "#paint-one select").type("Leicester")
    tab_to(tab, "#paint-one button").press("Enter")
    tab_to(tab, "#trigger").press("ArrowDown")
    expect(tab("[role=option]:visible").first).to_be_visible()
    for key in "ArrowDown", "ArrowDown", "Enter":
        tab.page.keyboard.press(key)
    plan = [{"distancing": 0.45, "shield": True, "tier": {"UKF21": 3}}]
    tab.until(lambda: tab.link().scenario == scenario(**SMALL, plan=plan, trigger={}))
    tab_to(tab, "#pin").press("Enter")
    tab_to(tab, "#to-compare").press("Enter")
    expect(tab("#comparison-table")).to_contain_text("45% back to normal")
    tab_to(tab, ".masthead .menu > summary").press("Enter")
    with tab.page.expect_download() as download:
        tab_to(tab, "[value='summary.csv']").press("Enter")
    assert download.value.suggested_filename == "wavebreak-summary.csv"
