"""The Optimise page, the mobility lever and the search for the best policy."""

from playwright.sync_api import expect

from service.links import Link, View, write_link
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
    tab("#open-schedule").click()
    expect(tab.ready()("#policy")).to_contain_text("on a schedule of 20 days")
    expect(tab("#pack-notes")).to_contain_text("differ")
    assert tab.link().scenario.baseline == "fitted"


def test_googles_file_sets_each_regions_trips(visit):
    tab = visit(write_link(Link(scenario(plan=[{"from": "2020-04-01", "distancing": 0}])))).ready()
    tab.pick("lever", "Follow trips (mobility)")
    choose(tab, "#open-mobility", "google.csv", google_file({"": -50, "Leicester": -80}))
    expect(tab("#policy")).to_contain_text("on a schedule of 28 days")
    assert list(tab.link().scenario.plan[0].mobility.by_region) == ["UKF21"]


def test_the_best_policy_is_described_and_marked_on_the_frontier(visit):
    view = View(
        unused=("settings", "national-trigger", "regional-trigger", "lockdown", "later-change")
    )
    tab = visit(write_link(Link(scenario(days=150), view), "trade-offs"))
    tab("#stop-sweep").click()
    tab("#budget").fill("115")
    tab("#find-best").click()
    expect(tab("#best-verdict")).to_contain_text("within your limits", timeout=60_000)
    tab.until(lambda: "Found for your limits" in [each["name"] for each in tab.traces("frontier")])
    words = tab("#best-words").inner_text()
    tab("#open-best").click()
    expect(tab.ready()("#policy")).to_have_text(words)
