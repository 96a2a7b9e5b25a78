"""The Outlook page, and the way from it to Explore."""

import csv
from datetime import date, timedelta

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.test_access import serious, tab_to
from tests.browser.test_data import choose

FIRST, DAYS = date(2024, 1, 1), 56
LAST = FIRST + timedelta(DAYS - 1)
CASES = np.random.default_rng(1).poisson(900 * 1.03 ** np.arange(DAYS)).tolist()
NATIONAL = "date,new cases\n" + "".join(
    f"{FIRST + timedelta(d)},{n}\n" for d, n in enumerate(CASES)
)
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""


def named(tab, chart, name):
    return next((each for each in tab.traces(chart) if each.get("name") == name), None)


def act(tab, held, since=None):
    tab("#act-now").click()
    tab.page.get_by_role("button", name=held).click()
    if since:
        tab("#acting-since").fill(since)
        tab("#acting-since").press("Enter")
    tab("#start-acting").click()
    expect(tab("#acting-bar")).to_be_visible()
    expect(tab("#counts-note")).to_contain_text("not a forecast", timeout=240_000)
    return tab.ready()


def test_the_example_is_marked_fills_one_screen_and_answers_to_mouse_and_keyboard(visit):
    tab = visit("/outlook")
    expect(tab("#outlook-example")).to_contain_text("not a real outbreak")
    expect(tab("#outlook-headline")).to_contain_text("The simulated outbreak")
    expect(tab("#outlook-place-card .main-svg .trace").last).to_be_attached()
    assert tab("nav button").first.inner_text() == "Outlook"
    assert tab.page.evaluate("document.documentElement.scrollHeight") == 768
    assert min(each.bounding_box()["height"] for each in tab(".chart:visible").all()) > 100
    assert named(tab, "forecast", "Incomplete")["marker"]["symbol"] == "circle-open"

    with tab.changes("outlook-map"):
        tab_to(tab, "#outlook-shades [value=chance]").press("Enter")
    tab_to(tab, "#watch-list button").press("Enter")
    expect(tab("#forecast-title")).to_contain_text(tab("#watch-list b").first.inner_text())
    tab_to(tab, "#outlook-place").type("Leeds")
    expect(tab("#forecast-title")).to_contain_text("Cases in Leeds")
    expect(tab("#beds-chart-title")).to_contain_text("North East and Yorkshire")
    shapes = tab.traces("outlook-map")[0]["locations"]
    tab("#outlook-map .choroplethlocation").nth(shapes.index("UKF30")).click(force=True)
    expect(tab("#forecast-title")).to_contain_text("Cases in Lincolnshire")
    assert (tab.link().view.place, tab.link().view.shade) == ("UKF30", "chance")

    with tab.page.expect_download() as download:
        tab("#outlook-download").click()
    assert "simulated" in download.value.suggested_filename
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    medians = [
        float(row["value"])
        for row in rows
        if (row["target"], row["location"], row["output_type_id"])
        == ("wk inc case", "UKF30", "0.5")
    ]
    drawn = np.array(named(tab, "forecast", "Forecast")["y"])
    assert 7 * drawn == pytest.approx(medians, abs=0.01)


def test_files_are_asked_about_and_shown_as_text_with_or_without_a_map(visit):
    tab = visit("/outlook")
    expect(tab("#outlook-example")).to_be_visible()
    choose(tab, "#outlook-upload", "<b>a</b>.csv", b"date,deaths\n01/04/2020,5\n02/04/2020,3\n")
    expect(tab("#outlook-obstacle-title")).to_have_text("How should <b>a</b>.csv be read?")
    tab("#outlook-questions select").select_option(index=1)
    expect(tab("#forecast-title")).to_contain_text("no forecast: there is too little history")
    for absent in "example", "map-card", "watch", "download":
        expect(tab(f"#outlook-{absent}")).to_be_hidden()

    odd = "<img src=x> %{y} &amp;"
    rows = [
        f"{FIRST + timedelta(day)},{place},{count}"
        for day, cases in enumerate(CASES)
        for place, count in ((odd, cases), ("Falling", CASES[-1 - day] // 9))
    ]
    tab.page.evaluate(DROP, ["own.csv", "\n".join(["date,location,new cases", *rows])])
    expect(tab("#outlook-cautions")).to_contain_text("There is no map")
    expect(tab("#watch-list b")).to_have_text([odd])
    tab("#outlook-table").get_by_role("button", name=odd).click()
    expect(tab("#forecast-title")).to_contain_text(f"Cases in {odd} are forecast")
    with tab.changes("r-chart"):
        tab("#outlook-disease").select_option("influenza-seasonal")
    flu = named(tab, "r-chart", "R")["y"][-1]
    tab("#outlook-edit").click()
    with tab.changes("r-chart"):
        tab("#set-outlook-latent-days").fill("6")
        tab.page.keyboard.press("Tab")
    assert 1 < flu < named(tab, "r-chart", "R")["y"][-1]
    title = tab("#r-chart-title").inner_text()
    assert serious(tab) == []

    tab.page.reload()
    expect(tab("#r-chart-title")).to_have_text(title)
    assert tab.link().view.figures == ("latent_days:6",) and tab.link().view.place == odd
    tab("#act-now").click()
    expect(tab("#acting-words")).to_contain_text("needs the people and contacts of a pack")
    tab.page.keyboard.press("Escape")
    tab("#outlook-file").select_option(label="<b>a</b>.csv")
    expect(tab("#outlook-headline")).to_contain_text("on counts to 2 April 2020")


def test_acting_now_draws_the_counts_only_for_those_who_may_see_them(visit):
    tab = visit("/outlook")
    expect(tab("#outlook-example")).to_be_visible()
    choose(tab, "#outlook-upload", "embargoed.csv", NATIONAL.encode())
    expect(tab("#outlook-headline")).to_contain_text("25 February 2024")
    tab("#outlook-disease").select_option("covid-delta")
    link = act(tab, "Some measures", since="22/2/2024").link()
    expect(tab("#explore-warnings")).to_contain_text("Measures changed on 22 February 2024")
    expect(tab("#explore")).to_contain_text("includes the past, from 22 Feb 2024")
    address, upload = tab.page.url, f"{tab.origin}/api/v1/uploads/{link.view.upload}"
    [phase] = link.scenario.plan
    assert phase.start == LAST and phase.distancing < 0.5  # Tighter than the measures that hold
    points = named(tab, "timeline", "Counts")
    assert (points["x0"], points["y"]) == (str(FIRST), CASES)

    stranger = visit(address).ready()
    assert stranger("#kpi-deaths").inner_text() == tab("#kpi-deaths").inner_text()
    expect(stranger("#counts-note")).to_contain_text("has not shared them")
    assert not [each for each in stranger.traces("timeline") if each["mode"] == "markers"]
    api, seen = f"{tab.origin}/api/v1", stranger.page.request
    files = [seen.get(f"{api}/fits/{link.scenario.baseline}")] + [
        seen.post(f"{api}/export/{name}", data={"link": address})
        for name in ("briefing.html", "timeline.csv", "scenario.json")
    ]
    for file in files:
        assert file.ok and "embargoed" not in file.text() and link.view.upload not in file.text()
    asked = {"view": {"upload": link.view.upload}, "at_end": "normal"}
    for route in "outlook-forecast", "outlook-fit":
        assert seen.post(f"{tab.origin}/channels/{route}", data=asked).status == 404
    stranger("#to-outlook").click()
    expect(stranger("#outlook-obstacle")).to_contain_text("A link does not share a file")
    assert "embargoed" not in stranger.page.content()

    def comes_back_to(note):
        stranger("#to-explore").click()
        expect(stranger("#counts-note")).to_contain_text(note)
        stranger.until(lambda: bool(named(stranger, "timeline", "Counts")) == ("Points" in note))
        stranger("#to-outlook").click()

    tab("#to-outlook").click()
    tab("#outlook-share").click()
    expect(tab("#outlook-share")).to_have_text("Stop sharing")
    comes_back_to("Points are counts")
    expect(stranger("#outlook-headline")).to_contain_text("25 February 2024")
    expect(stranger("#outlook-share")).to_be_hidden()
    tab("#outlook-share").click()
    expect(tab("#outlook-share")).to_have_text("Share")
    comes_back_to("has not shared them")
    expect(stranger("#outlook-obstacle")).to_be_visible()
    expect(stranger("#forecast .trace")).to_have_count(0)
    assert "embargoed" not in stranger.page.content()

    assert tab.page.request.delete(upload).ok
    tab("#to-explore").click()
    expect(tab("#counts-note")).to_contain_text("has deleted them")
    tab.until(lambda: named(tab, "timeline", "Counts") is None)


@pytest.mark.slow
def test_the_example_can_be_acted_on_and_stays_marked(visit):
    tab = act(visit("/outlook"), "Normal life")
    assert tab.link().scenario.plan[0].distancing == 0.5
    expect(tab("#explore-warnings")).to_contain_text("not of a real outbreak")
    assert named(tab, "timeline", "Simulated counts") and named(tab, "timeline", "Incomplete")
