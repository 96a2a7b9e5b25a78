"""The outlook's forecast: against closed forms, a plain SEIR model, and itself with later counts changed."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from model.health.pathogens import PATHOGENS
from model.outlook import depletion
from model.outlook.combination import MEMBERS, hindcasts
from model.outlook.counts import AreaCounts, with_whole
from model.outlook.forecast import forecast
from model.outlook.quantiles import HIGH, LOW, MEDIAN, QUANTILES
from model.outlook.sequential import ridge
from model.outlook.signals import signals_of

COVID, FLU = PATHOGENS["covid-ancestral"], PATHOGENS["influenza-1957"]
FIRST = date(2027, 1, 3)


def weekly(weeks, people=None, measure="admissions"):
    """Counts from [week] for a nation alone, or from [week, area]."""
    weeks = np.array(weeks, dtype=float)
    places = weeks[:, None] if weeks.ndim == 1 else with_whole(weeks)
    return AreaCounts(measure, FIRST, np.repeat(places / 7, 7, axis=0), people, is_weekly=True)


def wandering(seed, weeks=70, areas=6):
    rng = np.random.default_rng(seed)
    level = 2 * np.sin(np.arange(weeks) / 8.3 + rng.uniform(0, 6))[:, None]
    own = rng.normal(0, 0.08, (weeks, areas)).cumsum(axis=0) + rng.normal(4, 1, areas)
    return rng.poisson(np.exp(level + own)).astype(float)


def seir_admissions(r0, disease, people):
    """Weekly admissions, when the disease's risks apply to everyone alike."""

    def change(_, state):
        susceptible, latent, infectious, _ = state
        infections = r0 / disease.infectious_days * susceptible * infectious
        onsets, ends = latent / disease.latent_days, infectious / disease.infectious_days
        return -infections, infections - onsets, onsets - ends, onsets

    days = np.arange(0, 420, 7)
    solved = solve_ivp(change, (0, 420), (1, 1e-6, 1e-6, 0), t_eval=days, rtol=1e-8, atol=1e-14)
    return np.diff(solved.y[3]) * depletion.most_counted("admissions", disease, people)


def test_each_weeks_regression_is_least_squares_on_what_was_known_by_then():
    rng = np.random.default_rng(0)
    features, weights = rng.normal(size=(20, 5, 3)), rng.uniform(1, 3, (20, 5))
    targets = features @ [1, -2, 0.5] + rng.normal(size=(20, 5))
    slopes = ridge(features, targets, weights, np.full(3, 0.7), delay=2, outlier=np.inf)
    for week in 2, 9, 19:
        seen = slice(week - 1), slice(-1)  # The last place is the whole, which is not fitted.
        root = np.sqrt(weights[seen] / weights[seen].sum(axis=1, keepdims=True))
        rows = np.r_[(features[seen] * root[..., None]).reshape(-1, 3), np.sqrt(0.7) * np.eye(3)]
        plain = np.linalg.lstsq(rows, np.r_[(targets[seen] * root).ravel(), 0, 0, 0])[0]
        assert slopes[week] == pytest.approx(plain)


def test_a_wild_count_hardly_moves_the_regression():
    rng = np.random.default_rng(1)
    features = rng.normal(size=(60, 9, 1))
    targets = 0.5 * features[..., 0] + rng.normal(0, 0.05, (60, 9))
    features[30, 0], targets[30, 0] = 2, 500
    robust, plain = (
        ridge(features, targets, np.ones((60, 9)), np.array([1e-3]), 1, outlier)[-1, 0]
        for outlier in (0.15, np.inf)
    )
    assert robust == pytest.approx(0.5, abs=0.02) and plain > 1.5


def test_with_nobody_to_run_out_of_the_mechanistic_forecast_keeps_its_growth():
    signals = signals_of(1e5 * 1.5 ** np.arange(8)[:, None], None)
    changes = depletion.projected(signals, COVID, 0, 4)[:, -1, 0]
    assert changes == pytest.approx(np.log(1.5) * np.arange(1, 5), rel=0.01)


@pytest.mark.parametrize(("disease", "r0"), [(FLU, 1.3), (FLU, 1.7), (COVID, 2.5)])
def test_it_foresees_the_peak_of_an_unchecked_wave(disease, r0):
    truth = seir_admissions(r0, disease, 5e7)
    peak = truth.argmax()
    for last in range(peak - 3, peak + 2):
        found = forecast(weekly(truth[: last + 1], np.array([5e7])), disease).quantiles[:, 0]
        later = truth[last + 1 :][:4]
        assert (found[:, LOW] <= later).all() and (later <= found[:, HIGH]).all()
        # The same growth for four weeks would be many times the peak.
        assert found[:, MEDIAN].max() < 1.6 * truth[peak]


def test_a_new_outbreaks_band_holds_unchecked_growth_and_never_nothing():
    found = forecast(weekly(10 * 2.0 ** np.arange(6), np.array([5e7])), COVID).quantiles[:, 0]
    doubling = 320 * 2.0 ** np.arange(1, 5)
    assert (found[:, LOW] > 0).all() and (found[:, HIGH] > doubling).all()
    assert found[0, MEDIAN] == pytest.approx(640, rel=0.1)


def test_an_early_bend_in_small_counts_does_not_rule_out_more_growth():
    found = forecast(weekly([4, 20, 65, 162, 401]), COVID).quantiles[:, 0]
    assert found[3, HIGH] > 401 * (401 / 162) ** 4


def test_steady_counts_are_forecast_to_stay_so():
    counts = np.random.default_rng(2).poisson(500, (30, 8))
    found = forecast(weekly(counts), COVID)
    assert found.quantiles[:, -1, MEDIAN] == pytest.approx([4000] * 4, rel=0.08)
    assert found.week_ends == tuple(FIRST + timedelta(209 + 7 * week) for week in (1, 2, 3, 4))


@pytest.mark.parametrize("seed", range(4))
def test_later_counts_cannot_reach_any_past_weeks_forecast(seed):
    counts, lead = (with_whole(wandering(seed + each)) for each in (0, 10))
    counts[np.random.default_rng(seed).random(counts.shape) < 0.03] = np.nan
    people = with_whole(np.arange(1, 7) * 1e6) if seed % 2 else None
    whole = hindcasts(signals_of(counts, people, [lead]), FLU, 1e6, 4)
    for weeks in 5, 31, 64:
        cut = hindcasts(signals_of(counts[:weeks], people, [lead[:weeks]]), FLU, 1e6, 4)
        for then, since in zip(cut, whole, strict=True):
            expected = since.quantiles(QUANTILES, slice(weeks))
            np.testing.assert_allclose(then.quantiles(QUANTILES), expected, rtol=1e-7, atol=1e-7)


def test_a_leads_later_counts_are_not_read_but_its_last_ones_are():
    counts, cases = weekly(wandering(0)[:40]), 20 * wandering(0)

    def after_raising(week):
        lead = weekly(cases * np.where(np.arange(70) >= week, 1.4, 1)[:, None], measure="cases")
        return forecast(counts, COVID, [lead]).quantiles[:, -1, MEDIAN]

    assert np.array_equal(after_raising(40), after_raising(70))
    assert (after_raising(39) > after_raising(70)).all()


@pytest.mark.parametrize("seed", range(12))
def test_any_counts_give_ordered_quantiles_whatever_the_order_of_the_areas(seed):
    rng = np.random.default_rng(seed)
    weeks = wandering(seed, weeks=rng.integers(4, 120)) * rng.choice([0.3, 1, 300])
    for spoiled in np.nan, 0, -5, 1e5:
        weeks[rng.random(weeks.shape) < 0.02] = spoiled
    people, order = rng.uniform(1e4, 1e7, 6), rng.permutation(6)
    disease, unread = rng.choice(list(PATHOGENS)), int(rng.choice([0, 7]))
    found, shuffled = (
        forecast(weekly(weeks[:, each], with_whole(people[each])), PATHOGENS[disease], (), unread)
        for each in (slice(None), order)
    )
    given = [why is None for why in found.withheld]
    assert np.array_equal(np.isfinite(found.quantiles).all(axis=(0, 2)), given)
    assert (np.diff(found.quantiles[:, given], prepend=0) >= 0).all()
    assert (found.quantiles[:, given] <= with_whole(people)[given, None] + 1).all()
    np.testing.assert_allclose(shuffled.quantiles, found.quantiles[:, [*order, 6]], atol=1)


def test_past_years_count_only_where_there_are_some_like_this_one():
    year = 300 * np.exp(2 * np.cos(2 * np.pi * np.arange(130) / 52.18))[:, None]

    def weight(counts):
        found = hindcasts(signals_of(counts, None), FLU, np.inf, 2)
        return found[-1].weights[-1, MEMBERS.index("past_years")]

    pandemic = year * np.r_[np.ones(120), np.geomspace(1, 300, 10)][:, None]
    assert weight(year[:40]) == 0 and weight(pandemic) < 0.01 and weight(year) > 0.25


def test_a_backlog_in_the_last_week_is_not_taken_for_a_sure_trend():
    counts = np.random.default_rng(3).poisson(300, (20, 5)).astype(float)
    counts[-1, 0] = 1500
    found = forecast(weekly(counts), COVID).quantiles
    assert found[1, 0, LOW] < 300 < 1500 < found[1, 0, HIGH] and found[3, 0, MEDIAN] < 3000
    assert found[0, 1, MEDIAN] == pytest.approx(300, rel=0.25)


def test_a_rebound_from_a_week_that_was_barely_reported_has_a_bounded_band():
    counts = np.random.default_rng(3).poisson(400, (20, 9)).astype(float)
    counts[-2:, 0] = 20, 1000
    found = forecast(weekly(counts), COVID).quantiles[:, 0]
    assert found[1, LOW] < 400 and found[:, MEDIAN].max() < 1500 and found[0, HIGH] < 15_000


def test_days_left_out_do_not_move_the_weeks_that_are_forecast():
    daily = 3000 * 0.98 ** np.arange(98.0)[:, None]
    counts = AreaCounts("cases", FIRST, daily)
    spoiled = counts._replace(daily=daily * np.r_[np.ones(94), 0.7, 0.4, 0.2, 0][:, None])
    whole, trimmed = forecast(counts, COVID), forecast(spoiled, COVID, incomplete_days=4)
    assert trimmed.week_ends == whole.week_ends
    assert trimmed.quantiles[..., MEDIAN] == pytest.approx(whole.quantiles[..., MEDIAN], rel=0.04)
    assert (trimmed.quantiles[..., HIGH] > whole.quantiles[..., HIGH]).all()


def test_each_place_without_a_forecast_has_its_reason():
    counts = np.full((12, 5), 100.0)
    counts[:, 1], counts[:9, 2], counts[7:, 3], counts[-1, 4] = 1, np.nan, np.nan, 0
    found = forecast(weekly(counts), COVID)
    assert found.withheld[:5] == (None, "small_counts", "short_history", "no_recent_counts", None)
    assert found.quantiles[0, 4, MEDIAN] == pytest.approx(100, rel=0.05)  # Its 0 was not a count.
    assert forecast(weekly([50, 100, 200]), COVID).withheld == ("short_history",)
    assert forecast(weekly([6, 3] * 20), COVID).withheld == ("small_counts",)
    assert forecast(weekly([np.nan] * 9), COVID).withheld == ("short_history",)


def test_the_track_record_is_that_of_forecasts_made_from_each_past_week():
    weeks = wandering(5, weeks=14) + 20
    record = forecast(weekly(weeks), COVID).record
    past = np.array([forecast(weekly(weeks[:n]), COVID).quantiles[1, 0] for n in range(4, 13)])
    truth = weeks[5:, 0]
    assert record.typical_error[1, 0] == pytest.approx(
        np.median(abs(np.log(past[:, MEDIAN] / truth)))
    )
    assert record.no_change_error[1, 0] == pytest.approx(
        np.median(abs(np.log(weeks[3:-2, 0] / truth)))
    )
    assert record.covered[1, 0] == np.mean((past[:, LOW] <= truth) & (truth <= past[:, HIGH]))
    assert forecast(weekly(weeks[:5]), COVID).record is None


def test_a_week_allows_for_days_that_have_no_count():
    daily = np.full((21, 3), 10.0)
    daily[5::7, 0] = daily[6::7, 0] = daily[-1, 1] = daily[-3:, 2] = np.nan
    np.testing.assert_allclose(AreaCounts("cases", FIRST, daily).weekly()[-1], [50, 70, np.nan])
    np.testing.assert_allclose(AreaCounts("in_hospital", FIRST, daily).weekly()[-1], [10, 10, 10])
