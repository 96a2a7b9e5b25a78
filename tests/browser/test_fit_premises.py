"""Telling a fit its disease and measures on the Data page."""

from playwright.sync_api import expect

from tests.browser.test_data import choose
from tests.named_outbreaks import simulated


def flu_with_a_short_tail(england):
    truth, daily = simulated(england, {"preset": "influenza-1957", "r0": 2.1}, days=40)
    admitted = daily["admissions"].sum(axis=1)
    admitted[-2:] *= [0.1, 0.02]
    rows = (f"{truth.date_of(day)},{count:.0f}" for day, count in enumerate(admitted))
    return "\n".join(["date,admissions", *rows]).encode()


def test_a_stated_disease_is_fitted_and_follows_the_fit_into_explore(visit, england):
    tab = visit("/data")
    choose(tab, "#upload", "flu.csv", flu_with_a_short_tail(england))
    expect(tab("#file-warnings")).to_contain_text("Nov 2027 look incomplete")
    expect(tab("#file-chart .legend")).to_contain_text("Admissions, incomplete")
    expect(tab("#fit-disease")).to_be_hidden()
    tab("#set-fit-disease-preset").select_option("influenza-1957")
    tab("#fit-disease summary").click()
    expect(tab("#set-fit-disease-latent-days")).to_have_value("1.1")
    for field, text in ("disease-hospital-risk-3", "17"), ("immune", "120"):
        tab(f"#set-fit-{field}").fill(text)
        tab(f"#set-fit-{field}").press("Tab")
    tab("#set-fit-at-end").select_option("normal")
    tab("#start-fit").click()
    expect(
        tab.page.get_by_text("Immune on the first day, %: give a share from 0% to 99%")
    ).to_be_visible()
    assert "422" in tab.problems.pop()
    tab("#set-fit-immune").fill("5")
    tab("#set-fit-immune").press("Tab")
    tab("#start-fit").click()
    expect(tab("#fit-premises")).to_contain_text("(1957-like) (with your changes)", timeout=90_000)
    expect(tab("#fit-words")).to_contain_text("leaves them out")
    expect(tab("#fit-warnings")).not_to_contain_text("COVID-19")
    tab.page.get_by_role("button", name="Open it in Explore").click()
    expect(tab.ready()("#policy")).to_contain_text("with 5% immune at first")
    expect(tab("#policy")).to_contain_text("On 9 November 2027 life was normal.")
