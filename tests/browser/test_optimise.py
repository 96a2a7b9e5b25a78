"""The Optimise page, the mobility lever and the search for the best policy."""

import re

from playwright.sync_api import expect

from service.presentation.links import Link, View, write_link
from tests.browser.test_data import choose
from tests.outbreaks import google_file
from tests.support import scenario


def test_a_schedule_is_drawn_as_it_goes_can_be_stopped_and_opens_in_explore(visit):
    tab = visit(write_link(Link(scenario(), View(horizon=365, look_ahead=60)), "optimise"))
    tab.page.wait_for_selector("#plan-schedule .trace", state="attached")
    assert 0 < len(tab.traces("plan-schedule")[0]["y"]) < 365
    tab("#stop-planning").click()
    expect(tab("#plan-words")).to_have_text("Stopped.")
    for box, value in ("look-ahead", "20"), ("horizon", "20"):
        tab(f"#{box}").fill(value)
        tab(f"#{box}").blur()
    expect(tab("#plan-verdict")).to_contain_text("if nothing changes")
    expect(tab("#search-view")).to_be_hidden()
    there = re.search(r"here, and ([\d,]+) in Explore", tab("#plan-in-explore").inner_text())[1]
    tab("#open-schedule").click()
    expect(tab.ready()("#policy")).to_contain_text("on a schedule of 20 days")
    expect(tab("#pack-notes")).to_contain_text("differ")
    assert tab.link().scenario.baseline == "fitted"
    expect(tab("#kpi-hospital")).to_contain_text(there)


def test_a_wave_past_the_last_day_is_named_beside_the_figures(visit):
    view = View(horizon=8, look_ahead=5, school_cost=1000, work_cost=1000, other_cost=1000)
    tab = visit(write_link(Link(scenario(), view), "optimise"))
    expect(tab("#plan-warnings")).to_be_visible()
    expect(tab("#plan-warnings")).to_contain_text(
        "With your schedule, a wave is still to come after the last day, 8 September 2020"
    )
    expect(tab("#plan-outcomes tr", has_text="Most in hospital")).to_contain_text("so far")

    # A released link with every default opens this view. The tab and a bare address open the search.
    tab.open("/optimise#v=1&s=e30")
    expect(tab("#horizon")).to_have_value("120")
    expect(tab("#national-view")).to_be_visible()
    tab("#stop-planning").click()
    tab("#to-optimise").click()
    expect(tab("#search-view")).to_be_visible()
    assert tab.link().view.tool == "search"
    tab("#tool-national").click()
    expect(tab("#national-view")).to_be_visible()
    tab.open("/optimise")
    expect(tab("#search-view")).to_be_visible()


def test_googles_file_sets_each_regions_trips(visit):
    tab = visit(write_link(Link(scenario(plan=[{"from": "2020-04-01", "distancing": 0}])))).ready()
    tab.pick("lever", "Follow trips (mobility)")
    choose(tab, "#open-mobility", "google.csv", google_file({"": -50, "Leicester": -80}))
    expect(tab("#policy")).to_contain_text("on a schedule of 28 days")
    assert list(tab.link().scenario.plan[0].mobility.by_region) == ["UKF21"]


def test_one_click_finds_a_policy_for_the_users_scenario_to_compare_and_open(visit):
    unused = "settings", "national-trigger", "regional-trigger", "lockdown", "later-change"
    own = scenario(days=150, runs=4)
    tab = visit(write_link(Link(own, View(tool="search", unused=unused)), "optimise"))
    expect(tab("#search-question")).to_contain_text("England: COVID-19")
    expect(tab("#goal-lives input")).to_be_checked()
    tab("#find-best").click()
    expect(tab("#best-verdict")).to_contain_text("within your limits", timeout=120_000)
    for deaths in tab("#best-options td:nth-of-type(1) b").all_inner_texts():
        expect(tab("#best-verdict")).to_contain_text(deaths)
    words = tab("#best-options .leads th small").inner_text()
    tab("#to-trade-offs").click()
    tab("#stop-sweep").click()
    tab.page.wait_for_selector("#frontier .trace", state="attached")
    tab.until(lambda: "Found for your limits" in [each["name"] for each in tab.traces("frontier")])
    tab("#to-optimise").click()
    tab("#compare-best").click()
    tab.until(lambda: [pin.name for pin in tab.link().pins] == ["Your plan", "Best policy found"])
    assert tab.link().pins[0].scenario == own
    tab("#to-optimise").click()
    tab("#open-best").click()
    expect(tab.ready()("#policy")).to_have_text(words)
    assert tab.link().scenario == tab.link().pins[1].scenario
