"""Fits that are told their disease, immunity and measures."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.sparse import csr_array

from data.packs.evidence import evidence_of, observed_counts
from data.packs.pack import BUILT_IN, load_pack
from data.reading import read_counts
from model.errors import InputError
from model.health.hospital import Scalings
from model.health.pathogens import PATHOGENS
from model.population.history import History
from model.refit import curvature, mean_field
from model.refit.curvature import SHARED, Curvature
from model.refit.fit import fit_history
from model.refit.period import complete_days, evidence_within
from model.refit.problem import Problem
from model.regional.engine.layout import DEATHS, INFECTIONS
from model.regional.engine.simulation import Simulation
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.baselines.fit_words import levels_of
from model.regional.inputs.disease import risks_by_path
from model.regional.outputs.ensemble import run_all
from model.regional.outputs.result import CURVES, NATION
from model.scenario.premises import read_premises
from tests import summer_2021
from tests.named_outbreaks import DISEASES, LAYOUTS, Counts, evidence_from, on_fit, simulated, trial
from tests.support import invented_country

START = date(2027, 1, 4)
VACCINE = {"from": "2026-12-01", "doses_per_day": 8000, "lasts_days": 200}


@pytest.fixture(scope="module")
def small(england):
    return replace(invented_country(regions=6), health=england.health, contacts=england.contacts)


def invented(country, weekly_r, **stated):
    """A history with those values of R if nobody were immune, as a fit of it would be stored."""
    premises, weeks = read_premises(**stated), len(weekly_r)
    model = mean_field.model_for(country, premises, START, 7 * weeks)
    each, regions = np.ones((1, len(country.health_region_names))), len(country.codes)
    r0 = premises.pathogen.r0 if premises.pathogen else 3
    return History(
        start=START,
        end=START + timedelta(7 * weeks - 1),
        transmission=model.disease.transmission,
        contacts=np.log(np.array(weekly_r) / r0)[None, :, None] * each,
        exposed=np.log(1e-4) * each,
        hospital=0 * each,
        severity=0 * each,
        severity_trend=np.zeros((1, weeks)),
        reporting=np.full(weeks, np.log(0.3)),
        local_contacts=np.zeros((-(-weeks // 2), regions)),
        local_exposed=np.zeros(regions),
        scalings=dict.fromkeys(country.health_region_names, Scalings()),
        risks=risks_by_path(model.country).tolist(),
        fatality=model.country.health.fitted_fatality,
        premises=premises,
    )


def plain_run(country, history, **fields):
    return run_all(*on_fit(country, history, **{"mode": "deterministic", "days": 150} | fields))


def warned(country, history, **fields):
    chosen, country = on_fit(country, history, **fields)
    return dict(baseline_of(chosen).warnings(country))


@pytest.mark.parametrize(
    "stated",
    [
        {"disease": "influenza-seasonal"},
        {"disease": "covid-omicron", "immune": [0.1, 0.3, 0.5, 0.5], "vaccination": VACCINE},
        {"immune": 0.2, "vaccination": VACCINE},
    ],
    ids=["seasonal flu", "vaccinated Omicron", "no disease"],
)
def test_the_mean_field_model_is_the_engine_without_chance(small, stated):
    history, days = invented(small, [3.0] * 10, **stated), 70
    model = mean_field.model_for(small, history.premises, START, days)
    group = small.health_region_of
    flows = model.flows(history.contacts[..., group], history.exposed[:, group], days).sum(
        axis=(2, 3)
    )
    chosen, country = on_fit(small, history, mode="deterministic", days=days)
    engine = Simulation(chosen, country).run().record.by_age[0].sum(axis=2)
    assert engine[INFECTIONS, 1:] == pytest.approx(flows[mean_field.INFECTIONS, 1:], rel=2e-3)
    deaths = model.delay("deaths", days) @ flows[mean_field.FATAL]
    assert engine[DEATHS, 30:] == pytest.approx(deaths[30:], rel=0.02)
    admitted = run_all(chosen, country).mean[0, CURVES.index("admissions")]
    expected = model.delay("admissions", days) @ flows[mean_field.PATIENTS]
    assert admitted[20:] == pytest.approx(expected[20:], rel=0.02)


def test_a_scenario_on_a_fit_has_that_diseases_hospitals_and_measures(small):
    plan = [{"from": str(START), "distancing": 1, "isolation": 0.5}]
    fitted = plain_run(
        small, invented(small, [2.5], disease="influenza-1918", at_end="normal"), plan=plan
    )
    cases = dict(
        zip(small.codes, (small.residents * 1.5e-4).round().astype(int).tolist(), strict=True)
    )
    outbreak = {"start": str(START), "disease": {"preset": "influenza-1918"}, "cases": cases}
    new = plain_run(small, invented(small, [1]), baseline="outbreak", outbreak=outbreak, plan=plan)
    for name in "deaths", "admissions", "peak_in_hospital", "peak_in_icu", "social_cost":
        ours, theirs = (getattr(each.outcomes, name)[0, NATION] for each in (fitted, new))
        assert ours == pytest.approx(theirs, rel=0.02), name


def test_a_scenarios_vaccine_adds_to_the_fits_own(small):
    history = invented(small, [0.9] * 4 + [2.0], disease="covid-ancestral", vaccination=VACCINE)
    deaths = [
        plain_run(small, history, vaccination=added).outcomes.deaths[0, NATION]
        for added in (None, *({"from": "2027-02-08", "doses_per_day": n} for n in (0, 30_000)))
    ]
    assert deaths[1] == pytest.approx(deaths[0], rel=1e-4) and deaths[2] < 0.8 * deaths[0]


@pytest.mark.parametrize("preset", ["influenza-1957", "covid-omicron"])
@pytest.mark.parametrize(("layout", "seed"), [("national", 0), ("by health region", 1)])
def test_an_early_outbreak_gives_its_own_r0_and_final_deaths(small, preset, layout, seed):
    found = trial(small, preset, layout, seed, severity=1)
    assert abs(found.r0_error) < 0.12 and found.is_covered


@pytest.mark.slow
def test_five_diseases_in_england_cut_before_their_peaks(england):
    """The experiment of docs/any-disease.md. With -s it prints its table."""
    trials = {
        preset: [
            trial(england, preset, layout, seed) for layout in LAYOUTS for seed in range(200, 204)
        ]
        for preset in DISEASES
    }
    trials["all"] = [each for found in trials.values() for each in found]
    for name, found in trials.items():
        errors = np.abs([each.r0_error for each in found])
        print(
            f"{name}: R0 out by {np.median(errors):.1%}, at most {errors.max():.1%},"
            f" within 12% in {(errors < 0.12).sum()} of {len(found)}."
            f" Band holds {sum(each.is_covered for each in found)},"
            f" and spans x{np.median([each.band[1] / each.band[0] for each in found]):.1f}"
        )
    assert max(abs(each.r0_error) for each in trials["all"]) < 0.12
    assert np.mean([each.is_covered for each in trials["all"]]) >= 0.8


def test_a_whole_wave_falls_by_immunity_and_costs_nothing(small):
    truth, daily = simulated(small, {"preset": "influenza-1957", "r0": 2.1}, days=100)
    history = fit_history(
        small, evidence_from(small, truth, daily, 100, disease="influenza-1957")
    ).history
    assert 1.8 * np.exp(history.contacts[0]) == pytest.approx(2.1, rel=0.12)
    outcomes = run_all(*on_fit(small, history, days=200, runs=8)).outcomes
    assert not outcomes.social_cost.any() and not outcomes.school_days_lost.any()
    assert outcomes.deaths[:, NATION].mean() == pytest.approx(daily["deaths"].sum(), rel=0.1)


FALLING = [2.8] * 3 + [1.5] * 2 + [0.8] * 4
LOCKDOWN = [{"from": "2027-02-08", "to": "2027-03-07"}]


@pytest.mark.parametrize(
    ("weekly_r", "stated", "normal", "lockdown", "days_locked", "warning"),
    [
        (FALLING, {}, 2.8, 0.7, 0, "assumed_no_measures"),
        (FALLING, {"at_end": "lockdown"}, 2.8, 0.8, 28, "assumed_normal_life"),
        (FALLING, {"measures_from": "2027-01-25", "lockdowns": LOCKDOWN}, 2.8, 0.8, 28, None),
        (
            [*FALLING, 2.5],
            {"lockdowns": LOCKDOWN, "at_end": "normal"},
            2.5,
            0.8,
            28,
            "recent_change",
        ),
        ([1.4] * 5, {}, 3, 0.75, 0, "no_normal_life"),
        ([1.4] * 5, {"at_end": "normal"}, 1.4, 0.35, 0, None),
        ([2.4] * 5, {}, 2.4, 0.6, 0, "assumed_normal_life"),
        ([3.2] * 5, {"at_end": "measures"}, 4, 1, 0, "no_normal_life"),
    ],
)
def test_levers_and_shading_follow_what_was_stated(
    small, weekly_r, stated, normal, lockdown, days_locked, warning
):
    history = invented(small, weekly_r, **stated)
    assert levels_of(history)[:2] == pytest.approx((normal, lockdown))
    chosen, country = on_fit(small, history, mode="deterministic", days=7 * len(weekly_r))
    state = Simulation(chosen, country).run().state
    assert state.lockdown_days[0] == days_locked
    assert state.social_cost.any() == bool(days_locked or stated.get("at_end") == "measures")
    codes = set(warned(small, history)) - {"assumed_disease", "assumed_no_immunity"}
    assert warning in codes if warning else not codes


@pytest.mark.parametrize("at_end", ["normal", "measures", "lockdown"])
def test_the_lever_at_what_held_goes_on_as_before_and_a_looser_plan_is_warned_of(small, at_end):
    history = invented(small, [1.2] * 4 + [1.65], at_end=at_end)
    history = replace(history, local_contacts=np.random.default_rng(0).normal(0, 0.1, (3, 6)))
    held = [{"from": str(history.end), "distancing": levels_of(history).distancing}]
    before, after = (plain_run(small, history, plan=plan, days=400).outcomes for plan in ([], held))
    assert after.deaths[0, NATION] == pytest.approx(before.deaths[0, NATION], rel=0.02)
    assert after.social_cost[0, NATION] == pytest.approx(before.social_cost[0, NATION], rel=0.02)
    assert "plan_loosens" not in warned(small, history, plan=held)
    reopened = [held[0] | {"distancing": 1}]
    assert ("plan_loosens" in warned(small, history, plan=reopened)) == (at_end != "normal")


def test_growth_that_is_held_for_long_is_warned_of(small):
    growing = replace(invented(small, [2.0] * 5), growth_at_end=np.log(2) / 10)
    assert "doubling every 10 days" in warned(small, growing)["growth_held"]
    assert "next four weeks, use the Outlook" in warned(small, growing)["growth_held"]
    assert "growth_held" not in warned(small, growing, days=45)
    assert "growth_held" not in warned(small, replace(growing, growth_at_end=-0.01))
    assert "growth_held" not in warned(
        small, growing, plan=[{"from": "2027-02-10", "distancing": 0}]
    )


def test_the_autumn_of_2020_is_not_called_normal_life(england, study_data):
    pack = load_pack(BUILT_IN)
    counts, dates = (
        observed_counts(study_data / "england", pack),
        (date(2020, 9, 1), date(2020, 12, 1)),
    )
    history = fit_history(england, evidence_of(counts, pack, *dates, read_premises())).history
    ours, whole_year = levels_of(history), levels_of(england.histories["fitted"])
    assert ours[:2] == pytest.approx(whole_year[:2], rel=0.2)
    assert "no_normal_life" in warned(england, history)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stated", "with_cases", "most"),
    [
        (summer_2021.STATED, False, 7000),
        (summer_2021.STATED, True, 4000),
        (summer_2021.STATED | {"disease": summer_2021.FASTER}, False, 7000),
        ({"disease": "covid-delta", "immune": 0.5}, False, 12_000),
        ({"disease": "covid-delta", "immune": 0.7}, False, 4000),
        ({"disease": "covid-delta", "immune": 0.7}, True, 2000),
        ({}, False, 25_000),
    ],
)
def test_the_summer_of_2021_does_no_worse_than_the_manual_says(
    england, study_data, stated, with_cases, most
):
    """The table of docs/any-disease.md, which -s prints. `most` guards each peak against getting worse."""
    pack, table = load_pack(BUILT_IN), summer_2021.counts_of(study_data, with_cases)
    counts = read_counts(table.to_csv(index=False).encode(), "2021.csv", pack, {}).measures
    evidence = evidence_of(
        counts, pack, summer_2021.START, summer_2021.END, read_premises(**stated)
    )
    history = fit_history(england, evidence).history
    result = run_all(*on_fit(england, history, days=400))
    admitted = result.mean[0, CURVES.index("admissions"), evidence.days - 1 :]
    deaths = np.percentile(result.outcomes.deaths[:, NATION], [50, 5, 95])
    band = result.percentiles[0, CURVES.index("admissions"), [0, -1], evidence.days - 1 :]
    print("9 runs in 10", band[:, [14, 28]].T.round().tolist())
    print(admitted[[14, 28]].round(), "peak", admitted.max().round(), "deaths", deaths.round())
    assert admitted.max() < most and "growth_held" in warned(england, history)


def test_last_days_that_are_still_being_reported_are_left_out(small):
    truth, daily = simulated(small, {"preset": "covid-ancestral"}, days=70, imports=30)
    daily["admissions"][-3:] *= np.array([0.4, 0.2, 0.05])[:, None]
    evidence = evidence_from(small, truth, daily, 70, disease="covid-ancestral")
    short = evidence.days_left_out
    assert evidence.end == truth.date_of(69) and 3 <= short <= 8
    known = np.isfinite(evidence.counts["admissions"].national)
    assert known[-short - 1] and not known[-short:].any()
    assert np.isfinite(evidence.counts["deaths"].national[-1])
    assert evidence.until(truth.date_of(60)).days_left_out == 0
    found = fit_history(small, evidence)
    assert levels_of(found.history).at_end == pytest.approx(2.87, rel=0.12)
    assert found.quality["incomplete_days"] == short


def test_a_fast_wave_near_its_peak_is_not_taken_for_late_reports():
    days = np.arange(45)
    wave = np.round(1e5 / np.cosh(0.12 * (days - 48)) ** 2)
    none = np.full((45, 1), np.nan)
    assert complete_days("cases", Counts(START, none, none, wave)) == 45


def test_the_jacobian_is_the_slope_of_the_residuals(small):
    # With no commuting, a health region does move only its own counts.
    home, work, commuters = small.commuting
    same = small.health_region_of[home] == small.health_region_of[work]
    apart = replace(
        small, commuting=small.commuting._make((home[same], work[same], commuters[same]))
    )
    truth, daily = simulated(apart, {"preset": "influenza-1957"}, days=42, imports=50)
    by_region, counts = np.full((42, 6), np.nan), {}
    for name, seen in daily.items():
        by_group = seen * np.nan if name == "deaths" else seen
        counts[name] = Counts(truth.start, by_region, by_group, seen.sum(axis=1))
    problem = Problem(
        apart, evidence_within(counts, (), None, None, read_premises(disease="influenza-1957"))
    )
    estimate = problem.first_estimate(1.8)
    estimate.steps[-1, 0, 1] = 3  # More reports than cases, in one health region
    slopes = problem._jacobian(estimate).toarray()
    nudged = problem._errors(problem._moved(estimate, 1e-6 * np.eye(slopes.shape[1])))
    assert slopes == pytest.approx(
        (nudged - problem._errors(estimate)).T / 1e-6, rel=2e-3, abs=2e-3
    )


def test_the_blocks_solve_and_draw_as_the_whole_matrix_does(monkeypatch):
    rng, owners = np.random.default_rng(0), np.array([SHARED, 0, 1, SHARED, 0, 1, 3])
    places, prior = rng.integers(SHARED, 3, 30), rng.uniform(0.5, 2, 7)
    depends = (owners == SHARED) | (places[:, None] == SHARED) | (places[:, None] == owners)
    slopes = rng.normal(size=(30, 7)) * depends
    blocks = Curvature(csr_array(slopes), prior, owners, places)
    inverse = np.linalg.inv(slopes.T @ slopes + np.diag(prior))
    assert blocks.solve(np.eye(7)) == pytest.approx(inverse)
    monkeypatch.setattr(curvature, "_MOST_TO_FACTOR_WHOLE", 0)
    assert np.cov(blocks.draws(40_000, rng).T) == pytest.approx(inverse, abs=0.03 * inverse.max())


def in_health_regions(england, count):
    names = tuple(f"State {index:02}" for index in range(count))
    country = invented_country(count, largest=2_000_000)
    return replace(country, health=england.health, contacts=england.contacts, health_regions=names)


def test_sixty_health_regions_are_fitted_and_sixty_one_refused(england):
    country = in_health_regions(england, 60)
    truth, daily = simulated(
        country, {"preset": "covid-ancestral", "r0": 3.4}, days=56, imports=300
    )
    evidence = evidence_from(
        country, truth, daily, 56, "by health region", disease="covid-ancestral"
    )
    assert levels_of(fit_history(country, evidence).history).normal == pytest.approx(3.4, rel=0.12)
    with pytest.raises(InputError, match="up to 60 health regions"):
        Problem(in_health_regions(england, 61), evidence)


def test_a_presets_own_immunity_holds_unless_another_is_stated():
    assert read_premises(disease="rsv").immune_shares == PATHOGENS["rsv"].immune
    assert read_premises(disease="rsv", immune=0).immune_shares == (0, 0, 0, 0)


@pytest.mark.parametrize(
    ("stated", "cause"),
    [
        ({"disease": "measles"}, "disease.preset: this must be 'influenza-2009'"),
        ({"immune": 30}, "a share from 0 to 0.99"),
        ({"immune": [0.1, 0.2]}, "one share, or four"),
        ({"immune": float("nan")}, "immune"),
        ({"disease": {"r0": 0}}, "disease.r0"),
        ({"at_end": "tiers"}, "'normal', 'measures' or 'lockdown'"),
        ({"lockdowns": [{"from": "2027-02-01", "to": "2027-01-01"}]}, "cannot end before"),
        ({"lockdowns": [{"from": "2020-03-23", "to": "2020-07-03"}]}, "lies outside"),
        ({"lockdowns": LOCKDOWN, "at_end": "normal"}, "still holds"),
        ({"lockdowns": LOCKDOWN, "measures_from": "2027-02-20"}, "before the first measures"),
        ({"measures_from": "2027-06-01"}, "normal at the end"),
        ({"infer_measures": True, "at_end": "normal"}, "not both"),
    ],
)
def test_premises_that_cannot_hold_are_refused_with_their_cause(stated, cause):
    with pytest.raises(InputError, match=cause):
        read_premises(**stated).check_dates(START, date(2027, 3, 1))
