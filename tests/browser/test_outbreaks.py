"""A new outbreak, and another country, on every page."""

from playwright.sync_api import expect

from model.scenario.presets import PRESETS
from service.presentation.links import Link, Pin, write_link
from tests.support import scenario

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}}, "days": 150, "runs": 8}


def fill(tab, name, text):
    tab(f"#{name}").fill(text)
    tab(f"#{name}").press("Tab")


def test_an_outbreak_is_described_placed_on_the_map_and_met_with_a_vaccine(visit):
    tab = visit().ready()
    tab.toggle("New outbreak")
    tab("#set-outbreak-disease-preset").select_option("influenza-1918")
    fill(tab, "set-outbreak-start", "2028-03-01")
    expect(tab("#policy")).to_contain_text("From 29 March 2028")
    tab.ready()("#map .choroplethlocation").nth(4).click(force=True)
    tab.until(lambda: tab.link().view.place == "UKC21")
    assert tab.link().scenario.outbreak.cases is None
    tab("#disease summary").click()
    tab.toggle("Click the map to place the first cases")
    expect(tab("#map-tool")).to_contain_text("Placing first cases")
    tab.ready()("#map .choroplethlocation").nth(4).click(force=True)
    tab.until(lambda: list(tab.link().scenario.outbreak.cases or ()) == ["UKC21"])
    expect(tab("#first-cases tr")).to_have_count(1)
    tab("#map-tool button").click()
    expect(tab("#seeding")).not_to_be_checked()
    expect(tab("#map-tool")).to_be_hidden()
    expect(tab("#set-outbreak-disease-r0")).to_have_value("2.5")
    with tab.changes("timeline"):
        fill(tab, "set-outbreak-disease-r0", "2")
    tab("#changes summary").click()
    tab.status("ready")
    with tab.changes("timeline"):
        tab("#use-vaccination").check()
    expect(tab("#policy")).to_contain_text("doses a day")
    assert visit(tab.page.url).ready()("#headlines").inner_text() == tab("#headlines").inner_text()


def test_a_figure_that_cannot_be_used_is_named_as_the_page_names_it(visit):
    tab = visit(write_link(Link(scenario(**FLU)))).ready()
    tab("#disease summary").click()
    fill(tab, "set-outbreak-disease-latent-days", "0.01")
    expect(tab("#explore-problem")).to_contain_text("Days until infectious")


def test_outbreaks_are_compared_and_swept(visit):
    plain = scenario(**FLU, plan=[{"from": "2027-01-20", "distancing": 0.7}])
    vaccine = plain.changed(vaccination={"from": "2027-01-01", "doses_per_day": 10**6})
    pins = Pin(name="Plain", scenario=plain), Pin(name="Vaccine", colour=1, scenario=vaccine)
    tab = visit(write_link(Link(vaccine, pins=pins), "compare"))
    expect(tab("#difference")).to_contain_text("fewer deaths")
    expect(tab("#swings")).to_contain_text("R₀")
    tab("#to-trade-offs").click()
    expect(tab("#efficient-policies")).to_contain_text("2027")
    tab("#stop-sweep").click()


def test_a_pack_built_on_the_data_page_runs_on_every_page(visit, study_data):
    tab = visit("/data")
    for kind in "boundaries", "population", "regions", "observed":
        tab(f"#pack-{kind}").set_input_files(next((study_data / "france").glob(f"{kind}.*")))
    tab("#pack-title").fill("<i>France</i>")
    tab("#build-pack").click()
    expect(tab("#pack-words")).to_contain_text("Built: 96 regions", timeout=60_000)
    expect(tab("#pack-report")).to_contain_text("Commuting is estimated")
    tab("#open-pack").click()
    expect(tab.ready()("#explore-caveat")).to_contain_text("The disease is assumed")
    assert "FR101" in tab.traces("map")[0]["locations"]
    assert visit(tab.page.url).ready()("#headlines").inner_text() == tab("#headlines").inner_text()
    expect(tab("#kpi-economy-figure")).to_have_text("Unknown")
    tab("#ask-output").click()
    tab.page.keyboard.type("40000\n")
    expect(tab("#kpi-economy-figure")).to_contain_text("billion")
    tab.page.get_by_role("button", name="Pin to compare").click()
    tab("#to-compare").click()
    tab.pick("add-preset", PRESETS["regional-trigger"].title)
    expect(tab("#difference")).to_contain_text("brings")
    tab("#to-evidence").click()
    for section in "history", "backtest", "fit", "hospital", "granularity", "hidden", "assumptions":
        tab.unfold(section)
        tab.status("ready", section)
    expect(tab("#hospital")).to_contain_text("no fit of its own")
    tab("#to-data").click()
    tab("#own-packs").get_by_role("button", name="Counts").last.click()
    expect(tab("#file-measures")).to_contain_text("People in hospital")


def test_a_long_lockdown_is_still_a_lockdown_on_another_baseline(visit):
    tab = visit(write_link(Link(PRESETS["long-lockdown"].scenario.changed(runs=2)))).ready()
    expect(tab("#policy")).to_contain_text("The national lockdown lasts until then.")
    tab.toggle("New outbreak")
    expect(tab("#policy")).to_contain_text("From 29 January 2027, there is a lockdown.")
    expect(tab("#preset")).to_have_value(PRESETS["long-lockdown"].title)
