"""Trade-offs with another cost, and a search in a share of futures."""

import pytest
from playwright.sync_api import expect

from service.presentation.links import Link, View, write_link
from tests.support import case, scenario

NO_LEVERS = ("settings", "national-trigger", "regional-trigger", "lockdown", "later-change")


def test_the_controls_reach_the_link_and_a_bad_value_names_its_control(visit):
    own = case("flu", days=30, plan=[{"from": "2026-12-15", "distancing": 0.5, "masks": 0.4}])
    tab = visit(write_link(Link(own, View(cost="school_days_lost")), "trade-offs"))
    tab("#stop-sweep").click()
    expect(tab("#scoring")).to_contain_text("Every policy keeps your masks")
    expect(tab("#frontier .xtitle")).to_contain_text("School days lost")
    expect(tab("#menu thead")).to_contain_text("Output lost")
    expect(tab("#per-head-field")).to_be_hidden()

    # The search was on Trade-offs when this link was made.
    tab.open(write_link(Link(own, View(most_deaths=900)), "trade-offs"))
    expect(tab("#most-deaths")).to_have_value("900")
    expect(tab("#most-deaths")).to_be_visible()
    assert "/optimise#" in tab.page.url
    tab("#search-means summary").click()

    def enter(box, text):
        tab(box).fill(text)
        tab(box).blur()

    enter("#most-output", "2.5")
    tab.until(lambda: tab.link().view.most_output == 2_500_000_000)
    enter("#cap-masks", "160")
    tab.until(lambda: (tab.link().view.allow, tab.link().view.caps) == (("masks",), ("masks:160",)))
    tab("#find-best").click()
    expect(tab("#search-problem")).to_contain_text("Masks: its cap must be from 0% to 100%")
    enter("#futures", "9")
    tab("#find-best").click()
    expect(tab("#search-problem")).to_contain_text("Share of futures: this must be from 50%")


@pytest.mark.slow
def test_a_search_keeps_icu_within_capacity_in_a_share_of_runs(visit):
    view = View(unused=(*NO_LEVERS, "shield"), within_capacity=True, futures=90, allow=("border",))
    tab = visit(write_link(Link(scenario(days=150), view), "trade-offs"))
    tab("#find-best").click()
    expect(tab("#best-figures")).to_contain_text("a share of chance alone", timeout=600_000)
    expect(tab("#best-notes")).to_contain_text("It did not use border measures")
    expect(tab("#best-notes")).to_contain_text("beds, for the nation as a whole")
