"""The Data page, and fitted baselines in Explore."""

from playwright.sync_api import expect

from service.presentation.links import Link, write_link
from tests.outbreaks import as_csv, counted_outbreak
from tests.support import scenario


def choose(tab, button, name, content):
    with tab.page.expect_file_chooser() as chooser:
        tab(button).click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def test_the_fitted_baseline_is_one_click_away_and_has_its_what_ifs(visit):
    tab = visit().ready()
    with tab.changes("timeline"):
        tab.toggle("Fitted to 2020")
    assert tab.link().scenario.baseline == "fitted"
    expect(tab("#explore-caveat")).to_contain_text("doubt about the fit")
    tab.pick("preset", "September circuit breaker")
    expect(tab("#policy")).to_contain_text("From 22 September 2020, there is a lockdown.")
    expect(tab("#kpi-deaths-title")).to_have_text("Simulated deaths by 1 Dec 2020")


def test_an_ambiguous_file_is_asked_about_and_is_private_until_shared(visit):
    tab = visit("/data")
    rows = b"date,deaths\n01/04/2020,5\n02/04/2020,3\n03/04/2020,4\n"
    choose(tab, "#upload", "<b>mine</b>.csv", rows)
    expect(tab("#file-name")).to_have_text("<b>mine</b>.csv")
    tab("#file-questions select").first.select_option(index=1)
    expect(tab("#file-measures")).to_contain_text("3 Apr 2020")
    stranger = visit(tab.page.url)
    expect(stranger("#counts-problem")).to_contain_text("has not shared it")
    tab("#share-upload").click()
    expect(tab("#share-upload")).to_have_text("Stop sharing")
    stranger.page.reload()
    expect(stranger("#file-measures")).to_contain_text("12")
    expect(stranger("#share-upload")).to_be_hidden()


def test_an_upload_is_fitted_and_opens_in_explore_on_its_own_dates(visit, england):
    tab = visit("/data")
    choose(tab, "#upload", "counts.csv", as_csv(counted_outbreak(england)[0], england.codes))
    expect(tab("#fit-end")).to_have_value("21 Apr 2024")
    tab("#start-fit").click()
    expect(tab("#fit-quality")).to_contain_text("London", timeout=90_000)
    expect(tab("#fit-warnings")).to_contain_text("COVID-19 as in 2020")
    expect(tab("#fit-warnings")).to_contain_text("nobody to be immune")
    expect(tab("#own-fits")).to_contain_text("counts.csv, to 21 Apr 2024")
    tab.page.get_by_role("button", name="Open it in Explore").click()
    expect(tab.ready()("#kpi-deaths-title")).to_have_text("Simulated deaths by 19 May 2024")
    tab.pick("preset", "Distancing")
    expect(tab("#policy")).to_contain_text("From 22 April 2024")
    assert (
        visit(tab.page.url).ready()("#kpi-deaths").inner_text() == tab("#kpi-deaths").inner_text()
    )


def test_a_link_to_a_fit_that_is_not_here_says_so(visit):
    tab = visit(write_link(Link(scenario(baseline="fit-20200310-20201201-" + "0" * 24))))
    expect(tab("#link-problem")).to_contain_text("does not have that fit")
