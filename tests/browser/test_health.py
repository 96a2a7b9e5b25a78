from playwright.sync_api import expect

from model.scenario import Beds
from service.presentation.links import Link, View, write_link
from tests.support import scenario


def test_tiers_are_painted_by_clicking_the_map(visit):
    tab = visit().ready()
    tab("#phase-more summary").click()
    with tab.changes("map"):
        tab.toggle("Tier 3")
    with tab.changes("timeline"):
        tab("#map .choroplethlocation").nth(4).click(force=True)
    assert tab.link().scenario.plan[0].tier == {"UKC21": 3}
    expect(tab("#policy")).to_contain_text("1 area in tier 3")
    assert sum(tab.traces("map")[0]["z"]) == 3
    tab.toggle("Clear tiers")
    tab.until(lambda: tab.link().scenario == scenario())


def test_capacity_is_edited_in_place_and_drawn_as_a_line(visit):
    tab = visit(write_link(Link(scenario(runs=5), View(curve="in_icu")))).ready()
    row = tab("#capacity tr", has_text="London")
    row.locator("input").fill("200")
    row.locator("input").press("Enter")
    tab.until(lambda: tab.link().scenario.capacity == {"London": Beds(icu=200)})
    expect(row).to_contain_text("Mar 2020")
    with tab.changes("timeline"):
        row.get_by_role("button").click()
    assert {each.get("name"): each["y"][0] for each in tab.traces("timeline")}["Capacity"] == 200


def test_the_compliance_lever_and_the_new_triggers_reach_the_scenario(visit):
    tab = visit(write_link(Link(scenario(runs=3)))).ready()
    tab.pick("lever", "Ask people to stay at home")
    tab.pick("trigger", "Each health region, on its ICU beds")
    expected = scenario(
        runs=3, plan=[{"compliance": 0.5}], trigger={"scope": "health_region", "signal": "icu"}
    )
    tab.until(lambda: tab.link().scenario == expected)
    tab.pick("trigger", "Move each region between tiers")
    expect(tab("#policy")).to_contain_text("goes up a tier above 4 reported cases")
