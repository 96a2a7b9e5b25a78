import json
from datetime import date
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.harness import Server
from model.calendar import day_of
from model.scenario.presets import PRESETS
from service.presentation.links import Link, View, write_link
from service.presentation.measures import MEASURE_TITLES
from service.presentation.words import count
from tests.support import holds, scenario, write_pack


def test_a_slider_changes_the_map_the_timeline_and_an_address_that_others_can_open(visit, server):
    tab = visit().ready()
    fitted = tab.traces("map")[0]
    assert 0.83 * fitted["zmax"] < max(fitted["z"]) <= fitted["zmax"]
    with tab.changes("map"), tab.changes("timeline"):
        tab.slide("distancing", 0.3)
    assert tab.traces("map")[0]["zmax"] == fitted["zmax"]
    assert tab.link().scenario == scenario(plan=[{"distancing": 0.3}])
    deaths = server.run(plan=[{"distancing": 0.3}])["summary"]["deaths"]["mean"]
    expect(tab("#kpi-deaths b")).to_have_text(count(deaths))

    colleague = visit(tab.page.url).ready()
    assert colleague("#headlines").inner_text() == tab("#headlines").inner_text()
    assert colleague.traces("map")[0]["z"] == tab.traces("map")[0]["z"]
    expect(colleague("#distancing [role=slider]")).to_have_attribute("aria-valuenow", "30")
    assert colleague.traces("map")[0]["zmax"] < fitted["zmax"]

    with colleague.changes("map"):
        colleague.pick("preset", "No intervention")
    expect(colleague("#scale-note")).to_contain_text("some regions are beyond it")
    expect(colleague("#map")).to_contain_text("or more")
    colleague("#refit").click()
    expect(colleague("#scale-note")).to_contain_text("New scale. It was 0 to")
    colleague.until(lambda: (z := colleague.traces("map")[0])["zmax"] >= max(z["z"]))


def test_it_opens_on_a_finished_scenario_that_fits_a_laptop_and_a_phone(visit):
    tab = visit().ready()
    assert tab("#map .geo:not(.geo2) .choroplethlocation").count() == 133
    assert tab.page.evaluate("document.documentElement.scrollHeight") <= 768
    assert tab("[data-title*='loud'], [data-title*='hare']").count() == 0
    tab.toggle("Limits of the model")
    expect(tab.page.get_by_role("dialog")).to_contain_text("REACT-2")
    phone = visit(viewport={"width": 375, "height": 700}).ready()
    assert phone.page.evaluate("document.documentElement.scrollWidth") <= 375


def test_back_forward_reload_and_copy_link_keep_scenario_and_view(visit):
    tab = visit(permissions=["clipboard-read", "clipboard-write"]).ready()
    first = tab("#kpi-deaths").inner_text()
    with tab.changes("timeline"):
        tab.pick("preset", PRESETS["protect-lives"].title)
    second = tab("#kpi-deaths").inner_text()
    assert tab.link().scenario == PRESETS["protect-lives"].scenario
    tab.pick("measure", "Days in lockdown")
    tab.until(lambda: tab.link().view.map == "lockdown_days")
    tab.page.go_back()
    tab.page.go_back()
    expect(tab("#kpi-deaths")).to_have_text(first, use_inner_text=True)
    expect(tab("#preset")).to_have_value("Distancing")
    tab.page.go_forward()
    tab.page.go_forward()
    tab.page.reload()
    expect(tab("#kpi-deaths")).to_have_text(second, use_inner_text=True)
    expect(tab("#measure")).to_have_value("Days in lockdown")
    tab("#copy-link").click()
    expect(tab("#copy-link")).to_have_text("Copied")
    assert tab.page.evaluate("navigator.clipboard.readText()") == tab.page.url


def test_the_controls_build_a_plan_in_phases(visit):
    tab = visit().ready()
    tab.toggle("Shield people aged 60 and over")
    tab("#add-phase").click()
    tab("#phase-date").fill("1 Oct 2020")
    tab("#phase-date").press("Tab")
    tab("#policy").click()
    expect(tab(".mantine-Popover-dropdown:visible")).to_have_count(0)
    tab.pick("lever", "Limit school, work and other places")
    tab.slide("school", 0.2)
    tab("#phase-more summary").click()
    tab("#phase-regions").fill("North West")
    tab.page.get_by_role("option", name="North West", exact=True).click()
    tab("#phase-regions").press("Tab")
    tab.pick("trigger", "Each region, on its own cases")
    tab("#trigger-on [role=slider]").press("Home")
    tab("#reporting [role=slider]").press("ArrowRight")
    tab.toggle("Advanced settings")
    tab("#runs").fill("8")
    tab("#runs").press("Enter")
    second = {"from": "2020-10-01", "shield": True, "regions": ["UKD"]}
    expected = scenario(
        plan=[
            {"distancing": 0.5, "shield": True},
            second | {"settings": {"school": 0.2, "work": 0.5, "other": 0.5}},
        ],
        trigger={"scope": "region", "on": 0.5, "off": 0.5},
        reporting=0.05,
        runs=8,
    )
    tab.until(lambda: tab.link().scenario == expected)
    expect(tab("#policy")).to_contain_text("From 1 October 2020 in North West")
    tab("#remove-phase").click()
    tab.until(lambda: tab.link().scenario.plan == expected.plan[:1])


def test_opening_a_link_changes_nothing_that_the_sliders_cannot_show(visit):
    plan = [{"from": "2022-10-05", "distancing": 0.123456, "regions": ["UKD3"]}]
    chosen = scenario(plan=plan, trigger={"on": 55.5}, reporting=0.001, runs=2)
    link = Link(chosen, View(regions=("UKF21",)))
    assert visit(write_link(link)).ready().link() == link


def test_frozen_links_open_whole(visit):
    tab = visit().ready()
    for example in json.loads((Path(__file__).parents[1] / "frozen" / "links-v1.json").read_text()):
        tab.page.goto("about:blank")
        opened = tab.open(example["link"]).ready().link()
        assert opened.view.model_dump(mode="json").items() >= example["view"].items()
        assert holds(opened.scenario.as_json(), example["scenario"])


def test_a_place_is_chosen_by_click_or_by_name_and_other_regions_are_added(visit):
    tab = visit(write_link(Link(scenario(runs=4)))).ready()
    expect(tab("#timeline")).to_contain_text("Doing nothing")
    northumberland = tab("#map .choroplethlocation").nth(4)
    with tab.changes("timeline"):
        northumberland.click(force=True)
    expect(tab("#place")).to_have_value("Northumberland")
    with tab.changes("timeline"):
        tab("#regions").fill("leicester (")
        tab.page.get_by_role("option", name="Leicester (UKF21)").click()
    tab("#regions").press("Escape")
    assert {"Northumberland", "Leicester"} < {each.get("name") for each in tab.traces("timeline")}
    northumberland.click(force=True)
    tab.until(lambda: tab.link().view == View(regions=("UKF21",)))
    tab("#place").click()
    tab("#place").press_sequentially("London (h")
    tab("#place").press("Enter")
    expect(tab("#question")).to_contain_text("London")
    tab.until(lambda: tab.traces("map")[-1]["locations"] == ["London"])
    tab.pick("place", "All of England")
    tab.until(lambda: tab.link().view.place == "")
    tab.toggle("By age")
    expect(tab("#timeline .legend")).to_contain_text("Age 70+")


def test_every_measure_draws_and_the_table_sorts_the_same_figures(visit):
    tab = visit().ready()
    for title in reversed(MEASURE_TITLES.values()):
        with tab.changes("map"):
            tab.pick("measure", title)
        expect(tab("#map-frame .chart-source")).to_contain_text("not a forecast")
    deaths = tab.traces("map")[0]["z"]
    tab.toggle("Table")
    top = tab("#region-table tbody tr").first.locator("td").first
    expect(top).to_have_text(count(max(deaths)))
    tab.page.get_by_role("button", name="Deaths per 100,000").click()
    expect(top).to_have_text(count(min(deaths)))


def test_playback_shows_the_models_daily_figures_without_the_server(visit, service):
    tab = visit(write_link(Link(scenario(), View(map="ill", day=date(2020, 9, 1))))).ready()
    rates = (
        service.run(scenario()).result.ill[1:]
        * 1e5
        / service.packs.default.country.residents[:, None]
    )
    tab.page.context.set_offline(True)
    with tab.changes("map"):
        tab("#play").click()
    tab("#play").click()
    day = day_of(tab.link().view.day)
    assert day > day_of(date(2020, 9, 1))
    tab.until(lambda: tab.traces("map")[0]["z"] == pytest.approx(rates[:, day], rel=0.05))


def test_the_old_picture_stays_marked_and_a_late_answer_never_replaces_a_newer(visit):
    tab, held = visit().ready(), []
    before = tab("#kpi-deaths").inner_text()
    tab.page.route("**/channels/*", lambda route: held.append(route), times=1)
    tab.pick("preset", "No intervention")
    tab.until(lambda: held)
    late = held[0].fetch()
    expect(tab("#explore-status")).to_have_text("Updating…")
    assert tab("#kpi-deaths").inner_text() == before
    with tab.changes("timeline"):
        tab.pick("preset", PRESETS["protect-lives"].title)
    newest = tab("#kpi-deaths").inner_text()
    held[0].fulfill(response=late)
    tab.page.wait_for_timeout(700)
    assert tab.ready()("#kpi-deaths").inner_text() == newest


def test_a_failure_shows_a_message_and_keeps_the_settings(visit):
    tab = visit().ready()

    def give_others(percentage):
        tab("#care summary").click()
        tab("#set-hospitals-beds-taken").fill(percentage)
        tab.page.keyboard.press("Tab")

    give_others("120")
    expect(tab("#explore-problem")).to_contain_text("Beds others need, %: this must")
    expect(tab("#kpi-deaths b")).not_to_be_empty()
    tab.page.reload()
    expect(tab("#explore-problem")).to_contain_text("Beds others need, %: this must")
    give_others("50")
    tab.ready().page.route("**/channels/*", lambda route: route.abort(), times=1)
    tab.pick("preset", PRESETS["schools-open"].title)
    expect(tab("#explore-problem")).to_contain_text("cannot be reached")
    expect(tab("#preset")).to_have_value(PRESETS["schools-open"].title)
    with tab.changes("timeline"):
        tab.page.get_by_role("button", name="Try again").click()
    tab.problems.clear()  # The browser logs the request that the test broke.


def test_a_broken_link_says_why_and_shows_no_numbers(visit):
    tab = visit("/#v=1&s=eyJwbGFu")
    expect(tab("#bad-link")).to_contain_text("cut short")
    expect(tab("#headlines")).to_be_hidden()
    tab.toggle("Start afresh")
    assert tab.ready().link().scenario == scenario()


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Pacific/Auckland"])
def test_dates_are_the_same_in_every_time_zone(visit, zone):
    tab = visit(timezone_id=zone).ready()
    expect(tab("#phase-date")).to_have_value("4 Jul 2020")
    tab("#phase-day [role=slider]").press("ArrowRight")
    expect(tab("#policy")).to_contain_text("From 5 July 2020")
    expect(tab("#phase-date")).to_have_value("5 Jul 2020")


def test_another_pack_is_drawn_and_its_names_stay_text(visit, tmp_path):
    with Server(
        tmp_path, WAVEBREAK_WORKERS="1", WAVEBREAK_PACK=str(write_pack(tmp_path / "tiny"))
    ) as other:
        tab = visit(at=other).ready()
        tab("#map .choroplethlocation").nth(2).click(force=True)
        expect(tab("#timeline")).to_contain_text("<b>x</b>")
        tab.toggle("Table")
        expect(tab("#region-table")).to_contain_text("<b>x</b>")


def test_many_runs_get_a_first_look_that_says_so_and_then_the_whole_answer(visit, server):
    many = {"runs": 200, "days": 2000, "plan": [{"distancing": 1}]}
    tab = visit(write_link(Link(scenario(**many))))
    expect(tab("#explore-status")).to_contain_text("from 10 of 200 runs")
    expect(tab("#explore-status")).to_be_empty()
    summary = server.run(**many)["summary"]
    expect(tab("#kpi-deaths span")).to_contain_text(count(summary["deaths"]["high"]))
