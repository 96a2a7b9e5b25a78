"""Compare, where ranges are on."""

import re

import pytest
from playwright.sync_api import expect

from service.presentation.links import Link, Pin, write_link
from tests.support import scenario

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}, "imports": 1}, "days": 200}
LIMITS = [{"from": "2027-01-10", "distancing": 0.8}]


def link(**fields):
    pins = tuple(
        Pin(name=name, colour=slot, scenario=scenario(**FLU, plan=plan, **fields))
        for slot, (name, plan) in enumerate({"Nothing": [], "<b>Limits</b>": LIMITS}.items())
    )
    return write_link(Link(pins[0].scenario, pins=pins), "compare")


def test_it_names_the_best_option_and_what_drives_the_doubt_and_maps_the_costs(visit):
    tab = visit(link(runs=16, ranges={"r0": [1.7, 1.8], "severity": [0.3, 3]}))
    expect(tab("#best-option")).to_have_text(
        "“<b>Limits</b>” has the fewest deaths in 16 of 16 futures."
    )
    expect(tab("#choice")).to_contain_text("“<b>Limits</b>”")
    expect(tab("#options-table tbody th")).to_have_text(["Nothing", "<b>Limits</b>"])
    expect(tab("#add-nothing")).to_be_hidden()
    expect(tab("#best-doubts")).to_contain_text("mostly severity")
    expect(tab("#difference")).to_contain_text("billion more output lost")
    expect(tab("#overlay .legend")).to_contain_text("9 futures in 10")
    expect(tab("#swings tbody tr").first).to_contain_text("Severity (× 0.3 to × 3)")
    low, high = (bars["x"][0] for bars in tab.traces("tornado"))
    assert high < 0 < low  # The more severe the disease, the more lives the limits save.

    assert max(tab.traces("difference-map")[0]["z"]) < 0
    with tab.changes("difference-map"):
        tab.pick("compare-map", "Output lost")
    expect(tab("#difference-note")).to_have_text("Output lost. Change per person.")
    assert min(tab.traces("difference-map")[0]["z"]) > 0
    tab.until(lambda: tab.link().view.map == "economic_cost")

    tab("#pin-0").get_by_text("Remove").click()
    expect(tab("#best-option")).to_be_hidden()
    expect(tab("#sensitivity-words")).to_contain_text("doubt in it: mostly severity")


@pytest.mark.slow
def test_without_ranges_it_says_so_and_keeps_the_fixed_bars(visit):
    tab = visit(link(runs=2))
    expect(tab("#best-doubts")).to_contain_text("differ by chance alone")
    expect(tab("#overlay .legend")).to_contain_text("chance alone")
    expect(tab("#swings")).to_contain_text("Severity (half to double)")
    expect(tab("#sensitivity-note")).to_contain_text("turn ranges on")
    expect(tab("#options-table")).to_contain_text("Not tested")
    tab("#add-ranges").click()
    expect(tab("#choice-sure")).to_contain_text("of 2 futures")


def pages_of(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))


def test_a_newcomer_pins_options_and_prints_one_page_for_leeds(visit):
    masks = scenario(**FLU, runs=2, plan=[{"from": "2027-01-10", "distancing": 1, "masks": 0.7}])
    vaccine = masks.changed(vaccination={"from": "2027-01-20", "doses_per_day": 500_000})
    tab = visit(write_link(Link(vaccine, pins=(Pin(name="Mine", scenario=masks),)), "compare"))
    pin = tab.page.get_by_role("button", name="Pin your scenario from Explore")
    pin.click()
    expect(tab("#pin-1-name")).to_have_value("Masks + vaccine")
    pin.click()
    expect(tab("#toast")).to_have_text("That is already pinned, as “Masks + vaccine”.")
    expect(tab("#options-table tbody th")).to_have_text(
        ["Doing nothing", "Mine", "Masks + vaccine"]
    )
    tab("#add-nothing").click()
    expect(tab("#overlay .legend")).to_contain_text("Doing nothing")
    assert [each.name for each in tab.link().pins] == ["Mine", "Masks + vaccine", "Doing nothing"]

    tab.page.get_by_label("My area").locator("visible=true").fill("Leeds")
    tab.page.get_by_role("option", name="Leeds", exact=True).click()
    expect(tab("#choice")).to_contain_text("in Leeds")
    expect(tab("#options-table thead th").last).to_be_in_viewport(ratio=0.99)
    expect(tab(".figure:has(#overlay) .chart-title")).to_contain_text("in Leeds")
    tab.until(lambda: ["UKE42"] in [each["locations"] for each in tab.traces("difference-map")])
    with tab.page.expect_popup() as opened:
        tab.page.get_by_role("button", name="Print", exact=True).click()
    printed = opened.value
    expect(printed.get_by_role("button", name="Print")).to_be_focused()
    assert printed.title() == "Policy briefing: Leeds" and pages_of(printed) == 1
    expect(printed.locator(".lead")).to_have_text(tab("#choice").inner_text())
    with tab.page.expect_download() as word:
        printed.get_by_role("button", name="Save for Word").click()
    assert word.value.suggested_filename == "wavebreak-briefing.docx"


@pytest.mark.parametrize(
    ("options", "name"),
    [(6, "W" * 58), *(pytest.param(n, "A", marks=pytest.mark.slow) for n in (1, 2, 3, 4, 6))],
)
def test_a_place_has_one_page_however_many_options_and_warnings(server, regular, options, name):
    steps = [{"from": f"2027-01-{10 + day}", "distancing": 0.9 - day / 100} for day in range(12)]
    short = FLU | {"days": 70, "runs": 2, "ranges": {"r0": [1.7, 2.2]}}
    pins = tuple(
        Pin(name=f"{name} {at}", colour=at, scenario=scenario(**short, plan=steps[at:]))
        for at in range(options)
    )
    asked = {"link": write_link(Link(pins[0].scenario, pins=pins), "compare"), "place": "Harrogate"}
    status, content = server.request("/api/v1/export/briefing.html", asked)
    page = regular.new_page()
    page.set_content(content.decode())
    assert status == 200 and pages_of(page) == 1
    expect(page.locator("table + p + .warning")).to_contain_text("These totals are partial")
    expect(page.locator(".subtitle")).to_contain_text("Harrogate lies in North Yorkshire")
    assert page.locator("tbody tr").count() == options + 1
    page.close()
