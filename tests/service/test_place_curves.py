import numpy as np
import pytest

from model.regional.engine.layout import ILL
from model.regional.engine.simulation import Simulation
from model.regional.outputs.result import CURVES, PERCENTILES
from service.presentation.place_curves import focus_on, free_beds, hospital_area, place_curve
from service.presentation.places import place_of
from tests.support import scenario

SHORT = scenario(runs=5, days=120, trigger={"scope": "region"})


@pytest.fixture(scope="module")
def london(service):
    place = place_of(service.packs.default, "London")
    return service.run(SHORT, ["UKE42", *focus_on(service.packs.default, place)]), place


def test_a_health_regions_bands_are_those_of_each_runs_own_total(london, england):
    run, place = london
    simulation = Simulation(SHORT, england)
    totals = [simulation.run(each).record.ill[:, place.regions].sum(axis=1) for each in range(5)]
    found = place_curve(run, CURVES[ILL], place)
    assert len(place.regions) > 20
    assert found.mean == pytest.approx(np.mean(totals, axis=0))
    assert found.percentiles == pytest.approx(np.percentile(totals, PERCENTILES, axis=0), rel=1e-5)


def test_a_health_regions_curves_agree_with_its_other_figures(london):
    run, place = london
    deaths = run.result.outcomes.deaths[:, 1 + np.array(place.regions)].sum(axis=1).mean()
    assert place_curve(run, "total_deaths", place).mean[-1] == pytest.approx(deaths)
    patients = place_curve(run, "in_hospital", place).mean
    assert patients == pytest.approx(run.result.beds[1 + place.health_regions[0], 0], abs=0.6)
    by_age = run.result.by_age[2, CURVES.index("in_hospital")].sum(axis=0)
    assert by_age[30:] == pytest.approx(patients[30:], rel=1e-3)
    regional, r = run.result.r[list(place.regions)], place_curve(run, "r", place).mean
    assert (regional.min(axis=0) - 1e-5 <= r).all() and (r <= regional.max(axis=0) + 1e-5).all()


def test_following_a_place_changes_no_other_figure(service, london):
    run, plain = london[0].result, service.run(SHORT, ["UKE42"]).result
    assert np.array_equal(run.outcomes, plain.outcomes)
    assert np.array_equal(run.percentiles[:2], plain.percentiles)


def test_a_regions_hospitals_are_its_health_regions(london, england):
    run, _ = london
    leeds = place_of(run.pack, "Leeds")
    area = hospital_area(run.pack, leeds)
    assert area == place_of(run.pack, "North East and Yorkshire")
    assert free_beds(run, "in_icu", leeds) == england.beds[area.name][1]
    assert place_curve(run, "in_icu", area).percentiles is None
    with pytest.raises(LookupError, match="focus_on"):
        place_curve(run, "deaths", area)
