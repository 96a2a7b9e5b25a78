"""Measures, ranges and costs on Explore."""

from datetime import date

from playwright.sync_api import expect

from model.scenario.presets import READY_POLICIES, on_baseline
from service.presentation.links import Link, write_link
from tests.browser.test_access import serious, tab_to
from tests.browser.test_outbreaks import fill
from tests.support import scenario

SMALL = scenario(runs=4, days=200)


def test_an_official_tries_a_ready_policy_and_changes_r0_without_scrolling_for_the_answer(visit):
    tab = visit(write_link(Link(SMALL))).ready()
    tab.toggle("New outbreak")
    expect(tab("#use-ranges")).to_be_checked()
    tab("#preset").click()
    expect(tab("[role=option]:visible").first).to_have_text(READY_POLICIES["contain"].title)
    tab.page.get_by_role("option", name="Close schools for four weeks").click()
    expect(tab("#phase-until")).to_have_value("26 Mar 2027")
    expect(tab("#timeline")).to_contain_text("Phase 1 ends")
    expect(tab("#kpi-economy-figure")).to_contain_text("£")
    expect(tab("#overflow")).to_contain_text("Hospitals overflow")
    for name in "kpi-price", "kpi-overflow", "map", "timeline":
        expect(tab(f"#{name}")).to_be_in_viewport(ratio=1)
    assert tab("#timeline").bounding_box()["height"] > 220

    tab("#disease summary").click()
    with tab.changes("timeline"):
        fill(tab, "set-outbreak-disease-r0", "2")
    expect(tab("#set-outbreak-disease-r0-note")).to_have_text("Runs use 1.42 to 2.82")
    tab("#ranges summary").click()
    fill(tab, "set-ranges-r0-low", "3")
    expect(tab("#explore-problem")).to_contain_text("Range for “R₀”: the low end (3)")
    fill(tab, "set-ranges-r0-high", "4")
    tab.status("ready")
    assert tab.link().scenario.intervals["r0"] == (3, 4)

    tab("#care summary").click()
    fill(tab, "set-hospitals-beds-taken", "90")
    tab.toggle("Study")
    expect(tab("#toast")).to_contain_text("The settings for hospitals still apply.")
    expect(tab("#use-ranges")).not_to_be_checked()


def test_measures_and_what_they_need_are_set_by_keyboard_alone(visit):
    tab = visit(write_link(Link(on_baseline(SMALL, "outbreak").changed(outbreak={})))).ready()
    keyboard = tab_to(tab, "#phase-until")
    keyboard.type("4/3/2027\n")
    tab_to(tab, "#tracing [role=slider]").press("End")
    tab_to(tab, "#border [role=slider]").press("End")
    tab_to(tab, "#phase-more summary").press("Enter")
    tab_to(tab, "#ramp-days").press("Control+a")
    keyboard.type("7\t")
    expect(tab("#needs-testing")).to_contain_text("only 4.5% of cases")
    expect(tab("#needs-imports")).to_be_visible()
    tab.status("ready")
    assert serious(tab) == []
    tab_to(tab, "#add-imports").press("Enter")
    expect(tab("#set-outbreak-imports")).to_have_value("5")
    tab_to(tab, "#needs-testing button").press("Enter")
    expect(tab("#reporting [role=slider]")).to_be_focused()
    expect(tab(".remedy:visible")).to_have_count(0)
    chosen = tab.link().scenario
    [phase] = chosen.plan
    assert (phase.until, phase.ramp_days) == (date(2027, 3, 4), 7)
    assert (phase.tracing, phase.border, chosen.reporting) == (1, 1, 0.8)


def test_a_phase_that_ends_on_the_studys_baseline_says_that_lockdown_returns(visit):
    tab = visit(write_link(Link(SMALL))).ready()
    fill(tab, "phase-until", "1/7/2020")
    expect(tab("#phase-until-refusal")).to_contain_text("from 5 Jul 2020")
    fill(tab, "phase-until", "1/8/2020")
    expect(tab("#lockdown-returns")).to_be_visible()
    fill(tab, "phase-until", "")
    tab.until(lambda: tab.link().scenario == SMALL)
