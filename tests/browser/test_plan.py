"""The plan's bars, Undo, and links that were changed on their way."""

import pytest
from playwright.sync_api import expect

from benchmarks.harness import Server
from model.scenario.presets import on_baseline
from service.presentation.links import Link, write_link
from tests.browser.test_access import serious
from tests.browser.test_outbreaks import fill
from tests.support import scenario, write_pack

NEW = on_baseline(scenario(runs=2), "outbreak").changed(ranges=None, days=200)
# Where the chart itself puts a date, in the window's pixels
X_OF = """date => {
    const plot = document.querySelector('#timeline .js-plotly-plot'), axis = plot._fullLayout.xaxis;
    return plot.getBoundingClientRect().x + axis._offset + axis.d2p(date);
}"""


def starts(tab):
    return [str(phase.start) for phase in tab.link().scenario.plan]


def lines_up(tab, index):
    piece = tab(".phase-bar").nth(index).locator(".pieces")
    tab.until(
        lambda: abs(piece.bounding_box()["x"] - tab.page.evaluate(X_OF, starts(tab)[index])) < 1
    )


def grab(tab, part, since, to):
    """Takes hold of a part of a bar, and moves it as far as one date is from another."""
    tab.status("ready")
    part.hover()
    box, mouse = part.bounding_box(), tab.page.mouse
    distance = tab.page.evaluate(X_OF, to) - tab.page.evaluate(X_OF, since)
    mouse.down()
    mouse.move(box["x"] + box["width"] / 2 + distance, box["y"] + 10, steps=4)
    return mouse


def test_a_roadmap_is_built_its_middle_step_moved_and_that_undone(visit):
    tab = visit(write_link(Link(NEW)).replace("#", "?") + "&utm_source=mail").ready()
    assert tab.page.url.startswith(tab.origin + "/#v=1&s=") and tab.link().scenario == NEW
    expect(tab("#undo")).to_be_disabled()
    tab.slide("distancing", 0)
    for _ in range(2):
        tab("#add-phase").click()
    tab("#distancing [role=slider]").press("End")
    built = ["2027-01-29", "2027-02-26", "2027-03-26"]
    expect(tab(".phase-bar .words").last).to_have_text("3 Normal life")
    assert starts(tab) == built
    expect(tab(".unplanned")).to_have_text("No measures")

    middle = tab(".phase-whole").nth(1)
    lines_up(tab, 1)
    mouse = grab(tab, middle, "2027-02-26", "2027-03-08")
    expect(tab("#plan-tip")).to_have_text("Phase 2: 8 Mar 2027 until 26 Mar 2027")
    mouse.up()
    assert starts(tab)[1] == "2027-03-08"
    expect(tab("#phase-date")).to_have_value("8 Mar 2027")
    expect(tab("#phase [aria-pressed=true]")).to_contain_text("Lockdown")
    tab.page.keyboard.press("Control+z")
    assert starts(tab) == built
    expect(tab("#toast")).to_contain_text("Undone: moving phase 2")
    tab("#redo").click()
    assert starts(tab)[1] == "2027-03-08"
    expect(tab("#redo")).to_be_disabled()
    tab.page.go_back()
    expect(tab("#redo")).to_be_enabled()
    assert starts(tab) == built

    grab(tab, middle, "2027-02-26", "2027-04-20").up()
    expect(tab("#toast")).to_contain_text("Phase 2 cannot pass phase 3")
    for key in "Shift+ArrowLeft", "ArrowLeft", "Tab", "ArrowRight":
        tab.page.keyboard.press(key)
    assert starts(tab)[1:] == ["2027-03-17", "2027-03-27"]
    expect(middle).to_have_attribute("aria-valuetext", "17 Mar 2027 until 27 Mar 2027")
    tab("#phase-day [role=slider]").press("End")
    expect(tab("#phase-day [role=slider]")).to_have_attribute("aria-valuenow", "84")
    fill(tab, "phase-date", "1 May 2027")
    expect(tab("#phase-oddities")).to_have_text("Phase 2 now starts after phase 3.")
    tab("#phase-date").press("Control+z")  # In a text box it is the browser's own.
    assert starts(tab)[1] == "2027-05-01"
    tab("#undo").click()

    tab("#phase button").last.click()
    expect(tab(".chosen .words")).to_contain_text("3")
    tab.status("ready")
    assert serious(tab) == []
    zoom = "{'xaxis.range': ['2027-03-01', '2027-04-15']}"
    tab.page.evaluate(
        f"Plotly.relayout(document.querySelector('#timeline .js-plotly-plot'), {zoom})"
    )
    lines_up(tab, 2)
    tab.page.set_viewport_size({"width": 1600, "height": 900})
    tab.page.wait_for_function("document.querySelector('#timeline .main-svg').clientWidth > 600")
    lines_up(tab, 2)

    own = tab.link().scenario
    tab.pick("preset", "September circuit breaker")
    tab("#toast").get_by_role("button", name="Undo").click()
    assert tab.link().scenario == own
    tab.pick("preset", "No intervention")
    tab.pick("preset", "Your own plan")
    tab.until(lambda: tab.link().scenario == own)


@pytest.mark.slow
def test_a_bar_is_resized_by_touch_on_a_phone(visit):
    plan = [{"from": "2027-01-20", "until": "2027-02-20", "distancing": 0.5}]
    link = write_link(Link(NEW.changed(plan=plan))).replace("#", "%23")
    tab = visit(link, viewport={"width": 390, "height": 800}, has_touch=True).ready()
    tab(".phase-end").scroll_into_view_if_needed()
    box = tab(".phase-end").bounding_box()
    distance = tab.page.evaluate(X_OF, "2027-03-12") - tab.page.evaluate(X_OF, "2027-02-20")
    screen = tab.page.context.new_cdp_session(tab.page)
    for kind, share in ("Start", 0), ("Move", 0.6), ("Move", 1), ("End", None):
        finger = (
            [] if share is None else [{"x": box["x"] + 4 + share * distance, "y": box["y"] + 9}]
        )
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": finger})
    expect(tab("#phase-until")).to_have_value("12 Mar 2027")
    assert starts(tab) == ["2027-01-20"]


@pytest.mark.slow
def test_a_pack_with_no_factors_opens_on_an_outbreak_and_offers_no_fit(visit, tmp_path):
    pack = write_pack(tmp_path / "tiny")
    (pack / "regional_factors.csv").unlink()
    with Server(tmp_path, WAVEBREAK_WORKERS="1", WAVEBREAK_PACK=str(pack)) as other:
        tab = visit("/?utm_source=mail", at=other).ready()
        assert tab.link().scenario == on_baseline(scenario(pack="tiny"), "outbreak")
        expect(tab("#baseline")).not_to_contain_text("2020")
