"""What the Evidence page says of the household and national models, and of resurgence."""

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.stats import spearmanr

from data.studies.posteriors import shipped
from model.national.parameters import INFECTIOUS, RISK
from service.analysis import household
from service.presentation.links import Link, View, write_link
from tests.support import scenario


def test_a_flu_opens_on_its_own_summary_and_the_rest_loads_only_when_opened(visit):
    flu = scenario(outbreak={"disease": {"preset": "influenza-1957"}}, days=60, runs=2)
    tab = visit(write_link(Link(flu), "evidence"))
    expect(tab("#trust-what")).to_contain_text("1957")
    expect(tab("#assumptions-lead")).to_contain_text("assumptions")
    expect(tab("#trust-warnings")).to_contain_text("These totals are partial")
    expect(tab("#trust-warnings")).to_be_in_viewport(ratio=1)
    expect(tab("#page-evidence .channel[data-status]")).to_have_count(2)
    tab.unfold("backtest")
    expect(tab("#backtest .chart-title").first).to_contain_text("14 days ahead")


@pytest.mark.slow
def test_each_model_is_shown_with_its_record(visit):
    tab = visit(write_link(Link(scenario(), View(uk="London", series="deaths")), "evidence"))
    expect(tab("#evidence-first + details")).to_have_id("household-fold")  # The link names it.
    ratio = household.posterior()["week_four"]["London"]["deaths"]
    expect(tab("#household-lead")).to_contain_text(f"{ratio:.2f} times", timeout=180_000)
    expect(tab("#household-week-four tbody tr")).to_have_count(11)

    tab.unfold("national", "hidden")
    expect(tab("#national")).to_contain_text("29,563 were counted", timeout=180_000)
    expect(tab("#national-refits-note")).to_contain_text("a wave that did not come")
    for grid, pairs in ("transitions", 15), ("severity", 5), ("contacts", 3):
        expect(tab(f"#national-joint-{grid} .annotation")).to_have_count(pairs)
    tab("[data-action=readChart][value=national-joint-transitions]").click()
    shown = tab("dialog tr", has_text="(β); Days infectious if not admitted").locator("td")
    draws = np.array(shipped("england").particles)
    expected = spearmanr(draws[RISK], draws[INFECTIOUS]).statistic
    assert float(shown.inner_text()) == pytest.approx(expected, abs=0.006) and expected < 0

    expect(tab("#resurgence-finding")).to_contain_text("40% in the study", timeout=180_000)
    tab.page.wait_for_selector("#resurgence-deaths .trace", state="attached")
    no_deaths, no_cases, _ = (trace["y"][-1] for trace in tab.traces("resurgence-deaths"))
    assert no_deaths > no_cases
