import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest

from components.explore.central import central_scenario
from components.explore.layers import map_layers
from components.explore.timeline import regions_in_focus, timeline
from components.maps import fitted_top
from model.regional.outputs.result import CURVES
from service.presentation.findings import curve_finding
from service.presentation.leading import overflow_in
from service.presentation.links import View
from service.presentation.measures import CURVE_TITLES, MEASURE_TITLES
from service.presentation.places import place_of
from service.presentation.words import short_date
from tests.components.test_explore_figures import named
from tests.support import case, scenario

FLU = case("flu", runs=5, days=250, plan=[{"from": "2027-01-05", "distancing": 0.7}])


def drawn(service, chosen, **fields):
    """The timeline as the page makes it, and its run."""
    view, pack = View(**fields), service.pack_for(chosen)
    regions, middle = regions_in_focus(pack, view), central_scenario(chosen)
    run, central = service.run(chosen, regions), middle and service.run(middle, regions)
    reference = service.reference(middle or chosen, regions)
    return timeline(run, view, central, True, reference, place_of(pack, view.place)), run


def test_a_place_is_drawn_per_100000_beside_the_nation_and_its_own_doing_nothing(service, england):
    figure, run = drawn(service, FLU, place="London", curve="total_deaths")
    inside = np.array(england.health_regions) == "London"
    for name, deaths, regions in (
        ("London", run.result.outcomes.deaths, inside),
        ("England", run.result.outcomes.deaths, inside | True),
        ("Doing nothing in London", service.reference(FLU).result.outcomes.deaths, inside),
    ):
        rate = 1e5 * deaths[:, 1:][:, regions].sum(axis=1).mean() / england.residents[regions].sum()
        assert named(figure, name)["y"][-1] == pytest.approx(rate, rel=1e-4)
    assert named(figure, "90% of runs")
    assert figure["caption"]["source"] == "Wavebreak simulation, 5 runs; not a forecast"


def test_a_regions_beds_are_its_health_regions_and_the_chart_says_so(service, england):
    figure, run = drawn(service, FLU, place="Leeds", curve="in_icu")
    name = "North East and Yorkshire"
    assert named(figure, "Capacity")["y"][0] == england.beds[name][1]
    assert f"all of the {name}, whose hospitals serve Leeds" in figure["caption"]["subtitle"]
    assert short_date(overflow_in(run, place_of(run.pack, name)).median) in str(figure["caption"])
    old_link, _ = drawn(service, FLU, area=name, curve="in_icu")
    assert old_link["data"] == figure["data"]


@pytest.mark.parametrize("place", ["Leeds", "London"])
def test_every_view_of_a_place_can_be_drawn(service, place):
    for curve in CURVE_TITLES:
        for fields in {"ages": True}, {"log": True}, {"regions": ("UKE42", "UKI31")}:
            figure, _ = drawn(
                service, FLU.changed(runs=1, days=60), place=place, curve=curve, **fields
            )
            assert json.dumps(figure, allow_nan=False) and figure["caption"]["title"]


def test_the_plan_stays_readable_when_doing_nothing_is_far_higher(service):
    figure, _ = drawn(
        service, FLU.changed(runs=1, plan=[{"from": "2026-12-15", "distancing": 0.5}])
    )
    ours, theirs = (max(named(figure, name)["y"]) for name in ("England", "Doing nothing"))
    assert theirs > 3 * ours > 1.5 * figure["layout"]["yaxis"]["range"][1]
    assert any("off the scale" in each["text"] for each in figure["layout"]["annotations"])


def test_with_ranges_doing_nothing_is_central_as_the_plan_is_or_is_left_out(service):
    ranged = FLU.changed(ranges={"r0": [1.4, 2.4]})
    figure, run = drawn(service, ranged)
    central = service.run(central_scenario(ranged))
    ours, theirs = named(figure, "England, central assumptions"), named(figure, "Doing nothing")
    before = ranged.day_of(ranged.plan_start)
    assert ours["y"][:before] == theirs["y"][:before] and ours["y"] != theirs["y"]
    unlike = timeline(run, View(), central, reference=service.reference(ranged))
    assert "Doing nothing" not in [each.get("name") for each in unlike["data"]]
    assert "r" not in map_layers(run) and "r" in map_layers(run, central=central)


def test_the_axis_reaches_a_phase_that_starts_after_the_epidemic(service):
    late = scenario(runs=1, plan=[{"distancing": 1}, {"from": "2022-10-01", "distancing": 0.9}])
    assert drawn(service, late)[0]["layout"]["xaxis"]["range"][1] > "2022-10-01"


@pytest.mark.parametrize(
    ("ratio", "words"),
    [(0.61, "40% lower"), (0.99, "about the same"), (0.01, "over 95% lower"), (3, "3.0 times")],
)
def test_a_title_compares_the_peaks_that_are_drawn(service, ratio, words):
    wave = 1000 * np.exp(-(((np.arange(FLU.days) - 100) / 20) ** 2))
    assert words in curve_finding(service.run(FLU), "ill", ratio * wave, wave)


def test_a_scale_ends_just_above_its_highest_value():
    assert (fitted_top(199), fitted_top(200), fitted_top(0.031), fitted_top(0)) == (
        200,
        200,
        0.032,
        1,
    )
    assert all(1 <= fitted_top(each) / each < 1.2 for each in np.geomspace(0.013, 9e6, 500))


def test_the_map_of_r_holds_each_regions_own_curve_and_is_neutral_at_1(service):
    run = service.run(FLU, ["UKE42"])
    layers = map_layers(run)
    r = layers["r"]
    steps = np.frombuffer(zlib.decompress(base64.b64decode(r["packed"])), "<i2")
    leeds = steps.reshape(-1, r["days"])[run.focus[0]].cumsum() / 100
    assert leeds == pytest.approx(run.result.mean[1, CURVES.index("r")], abs=0.0051)
    assert sum(r["extent"]) == np.log(1) and r["legend"]["ticktext"][1] == "1"
    assert list(layers) == list(MEASURE_TITLES)


def test_the_map_of_overflow_agrees_with_each_places_headline(service, england):
    roomy = {"hospital": 10**7, "icu": 10**7}
    run = service.run(FLU.changed(capacity={"London": roomy}))
    layer = map_layers(run)["overflow_day"]
    assert short_date(overflow_in(run).median) in layer["finding"]
    for region, name in enumerate(england.health_regions):
        when = overflow_in(run, place_of(run.pack, name)).median
        assert layer["text"][region] == (short_date(when) if when else "No overflow")
    assert [len(gap["regions"]) for gap in layer["gaps"]] == [21]


def test_no_figures_for_beds_is_not_drawn_as_no_overflow(service, england):
    run = service.run(scenario(runs=2, days=200, plan=[{"distancing": 0}]))
    beds = {name: each for name, each in england.beds.items() if name != "London"}
    pack = replace(run.pack, country=replace(run.pack.country, beds=beds))
    gaps = map_layers(replace(run, pack=pack))["overflow_day"]["gaps"]
    assert [each["words"] for each in gaps] == ["No overflow", "No figures for beds"]
    assert gaps[0]["colour"] != gaps[1]["colour"] and len(gaps[1]["regions"]) == 21
