from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks import known_r
from benchmarks.reproduction import against_truth
from data.formats.tables import read_table
from data.packs.observed import read_observed
from model.health.pathogens import PATHOGENS
from model.outlook import pooling
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.reports import reports_of
from model.outlook.reproduction import estimate_reproduction
from model.outlook.timing import delay, generation_time, mean_days

COVID, FLU = PATHOGENS["covid-ancestral"], PATHOGENS["influenza-1957"]
MONDAY = date(2024, 1, 1)


def counts_of(daily, measure="cases", **more):
    daily = np.asarray(daily, float)
    return AreaCounts(
        measure, MONDAY, with_whole(daily) if daily.ndim > 1 else daily[:, None], **more
    )


def growing(rates, last=200.0, days=70, seed=0):
    expected = last * np.exp(np.multiply.outer(np.arange(1 - days, 1), rates))
    return np.random.default_rng(seed).poisson(expected) * 1.0


def seir_r(rate, disease):
    return (1 + rate * disease.latent_days) * (1 + rate * disease.infectious_days)


@pytest.mark.parametrize("disease", PATHOGENS.values(), ids=PATHOGENS)
def test_generation_times_and_delays_have_the_diseases_means(disease):
    latent = disease.latent_days
    assert mean_days(generation_time(disease)) == pytest.approx(
        latent + disease.infectious_days, 1e-3
    )
    admitted = latent + disease.days_to_admission
    assert mean_days(delay(disease, "admissions")) == pytest.approx(admitted, 1e-3)
    # The engine gives the dying at least two days after they stop being infectious.
    died = max(admitted + disease.stay_days, latent + disease.infectious_days + 2)
    assert mean_days(delay(disease, "deaths")) == pytest.approx(died, 1e-3)


@pytest.mark.parametrize("measure", ["cases", "deaths", "in_hospital"])
@pytest.mark.parametrize(("disease", "rate"), [(COVID, 0.08), (COVID, -0.04), (FLU, 0.15)])
def test_steady_growth_gives_the_closed_form(disease, rate, measure):
    daily = 1e5 * np.exp(rate * np.arange(-69, 1))
    found = estimate_reproduction(counts_of(daily, measure), disease)
    assert found.r.mean[35:55, 0] == pytest.approx(seir_r(rate, disease), rel=0.03)
    assert found.r.low[-1, 0] < seir_r(rate, disease) < found.r.high[-1, 0]
    assert found.doubling_days[0] == pytest.approx(np.log(2) / rate, rel=0.15)
    assert found.trend.mean[21:, 0] == pytest.approx(daily[21:], rel=0.08)
    assert found.latest == MONDAY + timedelta(69 - found.lag_days)


def test_r_is_dated_by_infection_and_agrees_with_a_plain_ratio_of_the_infections():
    days = np.arange(200)
    infections = 1e4 * np.exp(1.5 * np.sin(days / 16))
    # The two stages' sum, written out apart from the code under test
    generation = np.exp(-days / 4.6) - np.exp(-days / 3.2)
    plain = infections / np.convolve(infections, generation / generation.sum())[:200].clip(1)
    wait = np.diff(stats.gamma.cdf(np.r_[0, days + 0.5], 2.5, scale=8.6 / 2.5))
    admissions = np.random.default_rng(0).poisson(np.convolve(infections, wait)[:200])
    found = estimate_reproduction(counts_of(admissions[40:], "admissions"), COVID)
    r = found.r.mean[(MONDAY - found.first).days :, 0]
    assert np.ptp(plain[60:180]) > 1 and r[20:140] == pytest.approx(plain[60:180], rel=0.05)


def test_flat_counts_have_no_doubling_time_and_most_doubt_at_the_end():
    found = estimate_reproduction(counts_of(growing(0.0)), COVID)
    assert found.doubling_days == (None,) and 0.1 < found.chance_growing[0] < 0.9
    width = (found.r.high - found.r.low)[:, 0]
    assert width[-1] > 1.3 * width[35]


def _closed_at_weekends(daily):
    daily[7::7] += daily[5:-2:7] + daily[6:-1:7]
    daily[5::7] = daily[6::7] = 0


def _blank_at_weekends(daily):
    _closed_at_weekends(daily)
    daily[daily == 0] = np.nan


def _weekly_among_zeros(daily):
    totals = daily.reshape(-1, 7).sum(axis=1)
    daily[:] = 0
    daily[6::7] = totals


def _caught_up(daily):
    daily[-5], daily[-11:-5] = daily[-11:-4].sum(), 0


FAULTS = {
    "weekends closed": _closed_at_weekends,
    "weekends blank": _blank_at_weekends,
    "weekly among zeros": _weekly_among_zeros,
    "caught up": _caught_up,
    "backlog": lambda daily: daily.put(-3, 3000),
    "backlog on the last day": lambda daily: daily.put(-1, 3000),
    "correction": lambda daily: daily.put(-4, -900),
    "gap": lambda daily: daily.put(range(-19, -5), np.nan),
    "began late": lambda daily: daily.put(range(40), 0),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults_in_reporting_leave_r_as_it_was(fault):
    daily = growing(0.03)
    FAULTS[fault](daily)
    found = estimate_reproduction(counts_of(daily), COVID)
    assert found.r.mean[-20:, 0] == pytest.approx(seir_r(0.03, COVID), abs=0.1)
    assert found.trend.mean[-1, 0] == pytest.approx(200, rel=0.15)


def test_weekly_counts_give_the_same_r():
    daily = growing(0.03).reshape(-1, 7).mean(axis=1).repeat(7)
    found = estimate_reproduction(counts_of(daily, is_weekly=True), COVID)
    assert found.r.mean[-30:, 0] == pytest.approx(seir_r(0.03, COVID), abs=0.07)


def test_an_area_that_stops_reporting_has_no_figure_and_does_not_lower_the_whole():
    daily = growing(np.zeros(4))
    daily[-16:, 0] = 0
    daily[-5:, 1] = np.nan
    assert reports_of(counts_of(daily)).daily[-16:-5, -1] == pytest.approx(800, rel=0.12)
    found = estimate_reproduction(counts_of(daily), COVID)
    assert found.withheld == ("no_recent_counts", None, None, None, None)
    assert found.r.mean[-1, 1:] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("daily", "why"),
    [
        ([], "short_history"),
        ([100] * 13, "short_history"),
        ([np.nan] * 30 + [100] * 5, "short_history"),
        ([0] * 40, "small_counts"),
        ([0, 0, 0, 1] * 15, "small_counts"),
        ([100] * 30 + [np.nan] * 10, "no_recent_counts"),
        ([np.nan] * 30, "no_recent_counts"),
    ],
)
def test_too_few_counts_give_a_reason_and_no_figure(daily, why):
    found = estimate_reproduction(counts_of(daily), COVID)
    assert found.withheld == (why,) and found.doubling_days == (None,)
    assert np.isnan([found.r.mean[-1], found.chance_growing, found.growth.high]).all()


def test_areas_have_an_r_where_the_whole_has_no_count_of_its_own():
    counts = counts_of(growing(np.full(3, 0.03)))
    counts.daily[:, -1] = np.nan
    found = estimate_reproduction(counts, COVID)
    assert found.r.mean[-10] == pytest.approx(seir_r(0.03, COVID), abs=0.07)


def test_a_small_area_leans_on_its_neighbours():
    north = np.arange(20) < 10
    daily = growing(np.where(north, 0.04, -0.02), np.where(np.arange(20) % 10, 300, 0.8), 56)
    neighbours = 1.0 * (north[:, None] == north)
    alone, leaning = (
        estimate_reproduction(counts_of(daily), COVID, each).r.mean[-14, [0, 10]]
        for each in (None, neighbours)
    )
    true = seir_r(np.array([0.04, -0.02]), COVID)
    assert leaning == pytest.approx(true, abs=0.08)
    assert abs(leaning - true).sum() < abs(alone - true).sum()


@pytest.mark.parametrize("neighbours", [np.ones((3, 3)), -np.ones((2, 2)), np.full((2, 2), np.nan)])
def test_neighbours_that_are_not_weights_between_the_areas_are_refused(neighbours):
    with pytest.raises(ValueError, match="neighbours must be"):
        estimate_reproduction(counts_of(growing(np.zeros(2))), COVID, neighbours)


def test_areas_fitted_in_groups_agree_with_those_fitted_together(monkeypatch):
    counts = counts_of(growing(np.linspace(-0.02, 0.04, 24)))
    together = estimate_reproduction(counts, COVID)
    monkeypatch.setattr(pooling, "_AT_ONCE", 10)
    assert estimate_reproduction(counts, COVID).r.mean == pytest.approx(together.r.mean, rel=0.04)


@settings(max_examples=8)
@given(st.integers(0, 999))
def test_neither_the_order_of_areas_nor_an_incomplete_tail_nor_the_scale_matters(seed):
    rng = np.random.default_rng(seed)
    daily, order = growing(rng.normal(0, 0.02, 6), 3000, 50, seed), rng.permutation(6)
    near = rng.random((6, 6))
    r = estimate_reproduction(counts_of(daily), COVID, near).r.mean
    shuffled = estimate_reproduction(counts_of(daily[:, order]), COVID, near[order][:, order])
    assert shuffled.r.mean == pytest.approx(r[:, [*order, 6]], rel=1e-6)
    later = counts_of(np.r_[daily, rng.integers(0, 9999, (5, 6))])
    assert estimate_reproduction(later, COVID, near, 5).r.mean == pytest.approx(r, rel=2e-3)
    as_of = estimate_reproduction(later.until(MONDAY + timedelta(49)), COVID, near)
    assert np.array_equal(as_of.r.mean, r)
    scaled = estimate_reproduction(counts_of(daily * 7.3), COVID, near)
    assert scaled.r.mean == pytest.approx(r, rel=0.03)


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_any_counts_give_ordered_figures_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(10, 90), rng.integers(1, 5)
    logs = rng.normal(0, rng.choice([0.01, 0.2, 1]), shape).cumsum(axis=0) + rng.uniform(-3, 12)
    daily = rng.poisson(np.exp(logs.clip(max=20))) * rng.choice([1, 0.37])
    for value in np.nan, 0, -50, 1e6:
        daily[rng.random(shape) < rng.choice([0, 0, 0.02, 0.5])] = value
    counts = counts_of(daily, rng.choice(["cases", "deaths", "in_icu"]), is_weekly=seed % 5 == 0)
    if seed % 3 == 0:
        counts.daily[:, -1] = rng.permutation(daily[:, 0])
    quickest = COVID._replace(latent_days=0.25, infectious_days=0.25)
    with np.errstate(all="raise", under="ignore"):
        found = estimate_reproduction(
            counts, [COVID, FLU, quickest][rng.integers(3)], None, seed % 4
        )
    has_figures = np.array([why is None for why in found.withheld])
    assert np.array_equal(np.isfinite(found.chance_growing), has_figures)
    assert np.isfinite(found.trend.mean[-1 - seed % 4, has_figures]).all()
    for mean, low, high in found.r, found.growth, found.trend:
        assert not (low > mean).any() and not (mean > high).any() and not np.isinf(high).any()


@pytest.mark.parametrize(("preset", "pace"), [("influenza-1957", 24), ("sars-2003", 45)])
def test_intervals_cover_the_engines_r_in_small_areas_too(england, preset, pace):
    outbreak = known_r.with_measures(england, {"preset": preset}, pace, 21, 5)
    cases = known_r.reported(outbreak, 0.3, 21, 1.5)
    found = estimate_reproduction(cases, outbreak.disease, known_r.commuters(england))
    inside, error, weekly = against_truth(found, outbreak)[:, :-1].reshape(-1, 3).T
    assert 0.8 < np.nanmean(inside) < 0.95 and 0.8 < inside[weekly < 20].mean() < 0.95
    assert np.nanmedian(error) < 0.07


def test_r_is_as_close_to_laydons_as_a_fortnights_growth_is(study_data, full_england):
    folder, codes = study_data / "england", full_england.codes
    wednesdays = [date(2020, 8, 5) + timedelta(weeks=week) for week in range(12)]
    areas, tiers = (
        read_table(folder / name, ("area_code",)) for name in ("areas.csv", "tiers.csv")
    )
    region_of = dict(zip(areas.text("area_code"), areas.text("code"), strict=True))
    sums = np.zeros((2, 12, len(codes)))
    for day, area, r in zip(
        tiers.dates("date"), tiers.text("area_code"), tiers.numbers("rt"), strict=True
    ):
        if day in wednesdays:
            sums[:, wednesdays.index(day), codes.index(region_of[area])] += r, 1
    laydon = sums[0] / np.where(sums[1], sums[1], np.nan)

    def gap_and_correlation(r):
        both = np.isfinite(r + laydon)
        assert both.sum() > 1550
        return np.median(abs(r - laydon)[both]), np.corrcoef(r[both], laydon[both])[0, 1]

    observed = read_observed(folder, full_england, None)
    cases = AreaCounts("cases", observed.first, with_whole(observed.by_region["cases"]))
    rows = [(day - cases.first).days for day in wednesdays]
    after, before = (
        np.array([cases.daily[row + start : row + start + 14, :-1].sum(0) + 0.5 for row in rows])
        for start in (0, -14)
    )
    plain = gap_and_correlation(seir_r(np.log(after / before) / 14, COVID))
    assert plain == pytest.approx((0.12, 0.73), abs=0.01)
    for counts in cases, cases.until(date(2020, 11, 1)):
        found = estimate_reproduction(counts, COVID, known_r.commuters(full_england))
        rows = [(day - found.first).days for day in wednesdays]
        gap, correlation = gap_and_correlation(found.r.mean[rows, :-1])
        print(counts.last, gap, correlation, plain)  # The manual's figures, with `-s`
        assert gap < plain[0] and correlation > plain[1]
