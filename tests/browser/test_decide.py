"""Compare, Trade-offs and the files to take away."""

import re

import pytest
from playwright.sync_api import expect

from model.scenario.presets import PRESETS
from service.presentation.links import Link, Pin, View, write_link
from tests.support import scenario, slow

SHORT = {"days": 220, "runs": 6}


def download(tab, click, folder):
    with tab.page.expect_download() as pending:
        click()
    path = folder / pending.value.suggested_filename
    pending.value.save_as(path)
    return path


def test_scenarios_are_pinned_named_and_carried_in_the_link(visit, tmp_path):
    tab = visit(write_link(Link(scenario(**SHORT)))).ready()
    tab.toggle("Pin to compare")
    tab("#to-compare").click()
    tab.pick("add-preset", PRESETS["protect-lives"].title)
    for slot, name in enumerate(["=1+1", "<b>x</b>"]):
        tab(f"#pin-{slot}-name").fill(name)
        tab(f"#pin-{slot}-name").press("Enter")
    verdict = re.compile(
        r"Against “=1\+1”, “<b>x</b>” brings [\d,]+ fewer deaths \([\d,]+ to [\d,]+\)"
    )
    expect(tab("#difference")).to_have_text(verdict)
    for place in "#overlay .legend", "#comparison-table", "#sensitivity-title":
        expect(tab(place)).to_contain_text("<b>x</b>")
    assert max(tab.traces("difference-map")[0]["z"]) < 0
    saved = download(tab, tab("[value='overlay.svg']").click, tmp_path).read_text("utf-8")
    assert "&#60;b&#62;x" in saved or "&lt;b&gt;x" in saved

    colleague = visit(tab.page.url)
    expect(colleague("#difference")).to_have_text(tab("#difference").inner_text())
    colleague.pick("first-pin", "<b>x</b>")
    expect(colleague("#difference")).to_contain_text("more deaths")
    colleague("#pin-0").get_by_text("Remove").click()
    colleague.until(
        lambda: [(pin.name, pin.colour) for pin in colleague.link().pins] == [("<b>x</b>", 1)]
    )


def test_the_frontier_streams_stops_filters_and_opens_a_policy(visit):
    own = scenario(days=400, seed=11, plan=[{"distancing": 0.55}])  # No policy of the grid
    pins = tuple(
        Pin(name=f"Mine {slot}", colour=slot, scenario=own.changed(seed=slot, runs=1, days=130))
        for slot in range(4)
    )
    tab = visit(write_link(Link(own.changed(runs=2), pins=pins), "trade-offs"))

    def done():
        return int(tab("#sweep-words").inner_text().partition(" ")[0] or 0)

    tab.until(lambda: done() > 40)
    expect(tab("#menu-sentence")).to_contain_text("Working out the options")
    expect(tab("#menu .mark")).to_have_text(["★"])
    tab("#stop-sweep").click()
    tab.status("ready", "sweep")
    stopped_at = done()
    tab.page.wait_for_timeout(1500)
    tab("#families").get_by_text("National trigger").click()
    tab.until(lambda: tab.link().view.hide == ("national-trigger",))
    tab.status("ready", "sweep")
    assert done() <= stopped_at + 4 < 468  # Those already running may finish.
    expect(tab("#verdict")).to_contain_text("beats your plan on both")
    expect(tab("#menu-sentence")).to_contain_text("better options may be missing")
    tab.until(
        lambda: not next(t for t in tab.traces("frontier") if t["name"] == "National trigger")["x"]
    )

    letters = tab("#menu .mark:not(.own)").all_inner_texts()
    assert len(letters) >= 3
    assert next(t for t in tab.traces("frontier") if t["name"] == "Options")["text"] == letters
    expect(tab("#compare-menu")).to_contain_text(f"replaces {len(letters) - 1} of your pins")
    tab("#compare-menu").click()
    expect(tab("#toast")).to_contain_text("Undo restores them")
    names = [pin.name for pin in tab.link().pins]
    assert [name[0] for name in names[: len(letters) + 1]] == ["Y", *letters] and len(names) == 6
    tab("#undo").click()
    tab.until(lambda: tab.link().pins == pins)
    tab("#to-trade-offs").click()

    tab("#stop-sweep").click()
    tab.until(lambda: done() > stopped_at + 4)
    tab("#stop-sweep").click()
    tab.status("ready", "sweep")
    point = tab("#frontier .trace").nth(2).locator(".point").first
    point.hover(force=True)
    expect(tab("#frontier .hoverlayer")).to_contain_text("From ")
    point.click(force=True)
    opened = tab.ready().link().scenario
    assert (opened.seed, opened.runs) == (11, 2) and opened.plan != own.plan


def policies_run(tab):
    return int(tab("#sweep-words").inner_text().partition(" ")[0] or 0)


def has_jobs(tab, tab_id):
    """Whether a job is running for that tab. It is asked as a closing tab, which renews nothing."""
    said = {"tab": tab_id, "open": False}
    return tab.page.request.post(f"{tab.origin}/channels/presence", data=said).json()["running"]


def id_of(tab, channel="sweep"):
    with tab.page.expect_request("**/channels/*") as sent:
        tab.page.evaluate("name => wavebreak.refresh(name)", channel)
    return sent.value.headers["wavebreak-tab"]


def assert_frontier_has_stopped(tab):
    def recount():
        tab.status("ready", "sweep")
        with tab.page.expect_response("**/channels/sweep") as reply:
            tab.page.evaluate("wavebreak.refresh('sweep')")
        return reply.value.json()["data"]["done"]

    stopped_at = recount()
    tab.page.wait_for_timeout(1500)
    assert recount() == stopped_at < 1


def test_stop_works_after_a_reload_and_a_duplicated_tab_has_its_own_id(visit):
    tab = visit(write_link(Link(scenario(seed=12)), "trade-offs"))
    tab.until(lambda: policies_run(tab) > 0)
    first_id = id_of(tab)
    tab.page.reload()
    tab.until(lambda: policies_run(tab) > 0)
    assert id_of(tab) == first_id
    tab("#stop-sweep").click()
    assert_frontier_has_stopped(tab)

    # A window that a page opens gets a copy of its storage, as a duplicated tab does.
    with tab.page.context.expect_event("request", lambda r: "/channels/" in r.url) as sent:
        tab.page.evaluate("void window.open(location.href)")
    assert sent.value.headers["wavebreak-tab"] != first_id


@pytest.mark.slow
def test_a_frontier_goes_on_for_a_tab_on_another_page_but_not_for_a_closed_one(visit):
    address = write_link(Link(scenario(seed=13, days=1500)), "trade-offs")
    tab, other = visit(address), visit(address)
    other.until(lambda: policies_run(other) > 0)
    other("#to-data").click()
    tab("#stop-sweep").click()
    tab.status("ready", "sweep")
    tab.page.wait_for_timeout(7000)  # Longer than a silent tab is waited for
    with tab.page.expect_response("**/channels/sweep") as reply:
        tab.page.evaluate("wavebreak.refresh('sweep')")
    tab.page.wait_for_timeout(500)
    share = reply.value.json()["data"]["done"]
    tab.until(
        lambda: (
            tab.page.evaluate("wavebreak.refresh('sweep')") or policies_run(tab) > 468 * share + 1
        )
    )
    other.page.goto("about:blank")
    tab.page.wait_for_timeout(500)
    assert_frontier_has_stopped(tab)


@pytest.mark.parametrize("leaving", [*slow("reload"), "close"])
def test_cancel_stops_a_search_that_a_page_now_gone_had_started(visit, leaving):
    def search(tab):
        tab("#budget").fill("150")
        tab("#find-best").click()
        expect(tab("#cancel-search")).to_be_visible()
        return tab

    address = write_link(
        Link(scenario(seed=14, days=300), View(tool="search", goal="own")), "optimise"
    )
    first = search(visit(address))
    first_id = id_of(first, "search")
    if leaving == "reload":
        first.page.reload()
        tab = search(first)
    else:
        tab = search(visit(address))
        first.page.close()
    with tab.page.expect_response(
        lambda r: r.url.endswith("/search") and r.request.post_data_json["question"]["stopped"]
    ):
        tab("#cancel-search").click()
    expect(tab("#find-best")).to_be_visible()
    assert not has_jobs(tab, first_id)


def test_a_saved_scenario_loads_back_and_charts_save_as_pictures(visit, tmp_path):
    chosen = scenario(plan=[{"distancing": 0.3, "regions": ["UKD"]}], trigger={}, **SHORT)
    tab = visit(write_link(Link(chosen))).ready()
    assert (
        download(tab, tab("[value='map.png']").click, tmp_path).read_bytes().startswith(b"\x89PNG")
    )
    assert (
        download(tab, tab("[value='map.svg']").click, tmp_path)
        .read_text("utf-8")
        .count("choroplethlocation")
        > 133
    )
    tab(".masthead .menu summary").click()
    saved = download(tab, tab("[value='scenario.json']").click, tmp_path)
    tab.pick("preset", "No intervention")

    def load():
        tab(".masthead .menu summary").click()
        with tab.page.expect_file_chooser() as chooser:
            tab.toggle("Open a saved scenario…")
        chooser.value.set_files(saved)

    load()
    tab.until(lambda: tab.link().scenario == chosen)
    saved.write_text('{"runs": 0}')
    load()
    expect(tab("#toast")).to_contain_text("cannot be opened. runs:")
    assert tab.link().scenario == chosen
    tab.problems[:] = [problem for problem in tab.problems if "422" not in problem]


@pytest.mark.parametrize("pinned", [*slow(1), 6])
def test_a_briefing_needs_nothing_else_and_prints_to_two_or_three_pages(visit, tmp_path, pinned):
    presets = list(PRESETS.values())[-pinned:]
    pins = [
        Pin(name=name, colour=slot, scenario=each.changed(runs=4))
        for slot, (name, each) in enumerate(presets)
    ]
    tab = visit(write_link(Link(scenario(), pins=tuple(pins)), "compare"))
    tab.status("ready", "comparison")
    briefing = download(tab, tab("#briefing").click, tmp_path)
    tab.page.context.set_offline(True)
    printed = tab.page.context.new_page()
    printed.set_content(briefing.read_text("utf-8"))
    assert printed.locator("script, img, link[rel=stylesheet]").count() == 0
    assert len(re.findall(rb"/Type /Page\b", printed.pdf(prefer_css_page_size=True))) in (2, 3)
