"""The first thirty seconds: the question, its answer, and the ways in."""

from playwright.sync_api import expect


def test_the_opening_page_says_what_it_is_and_offers_the_ways_in(visit):
    tab = visit().ready()
    expect(tab("#question")).to_contain_text("COVID-19 in England: what if")
    expect(tab("#answer")).to_contain_text(
        f"about {tab('#kpi-deaths b').inner_text()} people would die"
    )
    for name in "deaths", "overflow", "price":
        expect(tab(f"#kpi-{name}")).to_contain_text("than doing nothing")
    for name in "question", "answer", "headlines", "map", "timeline", "distancing", "phase-date":
        expect(tab(f"#{name}")).to_be_in_viewport(ratio=1)
    tab.toggle("More figures")
    expect(tab("#kpi-cost")).to_be_in_viewport(ratio=1)
    tab.toggle("More figures")

    tab.page.set_viewport_size({"width": 390, "height": 844})
    tab("#distancing").scroll_into_view_if_needed()
    tab("#distancing [role=slider]").hover()
    expect(tab("#timeline")).to_be_in_viewport(ratio=1)
    tab.page.set_viewport_size({"width": 1366, "height": 768})

    tab.toggle("Replay 2020")
    expect(tab("#answer")).to_contain_text("simulation of 2020 as it happened")
    tab.toggle("Plan for a new outbreak")
    expect(tab("#question")).to_contain_text("new outbreak")
    assert tab.link().scenario.plan == ()
    tab.toggle("Reproduce the study")
    expect(tab("#question")).to_contain_text("in 2020")
    tab.toggle("See where we are, from my counts")
    expect(tab("#page-outlook")).to_be_visible()
