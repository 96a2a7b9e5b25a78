from datetime import date

import numpy as np
import pytest
from scipy import stats

from benchmarks import known_r
from data.formats.tables import read_table
from data.packs.observed import read_observed
from data.packs.pack import load_pack
from model.health.pathogens import PATHOGENS
from model.outlook.counts import AreaCounts
from model.outlook.reproduction import estimate_reproduction
from model.outlook.tail import incomplete_days

WEEK = np.array([1.3, 1.2, 1.1, 1.1, 1.0, 0.7, 0.4])


def series(daily, measure="cases", **more):
    return AreaCounts(measure, date(2024, 1, 1), np.array(daily, float)[:, None], **more)


def steady(days=56, week=WEEK, rate=0.0, seed=0):
    rng, day = np.random.default_rng(seed), np.arange(days)
    return rng.poisson(500 * week[day % 7] * rng.lognormal(rate * (day - days), 0.05))


def delayed(daily, mean, shape=2):
    shares = stats.gamma.cdf(np.arange(len(daily), 0, -1), shape, scale=mean / shape)
    return np.random.default_rng(0).binomial(np.round(daily).clip(0).astype(int), shares)


def chance_growing(daily, tail):
    found = estimate_reproduction(series(daily[-90:]), PATHOGENS["covid-ancestral"], None, tail)
    return found.chance_growing[0]


@pytest.mark.parametrize("days", range(56, 63))
def test_no_day_of_the_week_is_taken_for_a_tail(days):
    for week in WEEK, np.array([3, 1, 1, 1, 1, 0, 0]), np.array([0, 0, 0, 7, 0, 0, 0]):
        assert incomplete_days(series(steady(days, week))) == 0


def test_falls_weekly_counts_beds_and_a_few_counts_have_no_tail():
    assert incomplete_days(series(steady(rate=-0.1))) == 0
    assert incomplete_days(series(np.repeat([90, 100, 110, 100, 40], 7), is_weekly=True)) == 0
    assert incomplete_days(series(delayed(steady(), 3), "in_hospital")) == 0
    for daily in [], [5] * 5, [0] * 30, [np.nan] * 30, [1, 0, 2] * 10 + [0] * 3:
        assert incomplete_days(series(daily)) == 0


def test_a_fast_waves_peak_and_a_lockdown_are_not_tails(england):
    flu, free = {"preset": "influenza-1957"}, known_r.phase(0, distancing=1.0)
    for plan in [free], [free, known_r.phase(35, distancing=0.0)]:
        cases = known_r.reported(known_r.simulate(england, flu, plan, 80, 3, 1), 0.3, 3, 1.0)
        cuts = (cases._replace(daily=cases.daily[:days]) for days in range(36, 80, 2))
        assert not any(map(incomplete_days, cuts))


@pytest.mark.parametrize(("mean", "short_days"), [(1.5, 3), (3, 7), (6, 14)])
def test_a_reporting_delay_is_found_with_about_its_length(mean, short_days):
    assert incomplete_days(series(delayed(steady(), mean))) == pytest.approx(short_days, abs=3)


def test_days_not_yet_reported_are_a_tail():
    assert 3 <= incomplete_days(series([*steady(), 0, 0, 0])) <= 7


@pytest.mark.parametrize("shares", [[0.95, 0.9, 0.85], np.linspace(0.98, 0.7, 7), [0.6] * 7])
def test_a_tail_that_is_left_in_gives_no_confident_fall(shares):
    for seed in range(5):
        daily = steady(seed=seed) * np.r_[np.ones(56 - len(shares)), shares]
        assert chance_growing(daily, 0) > 0.05


def test_published_files_have_tails(study_data):
    def newest_first(name, column, rows=None):
        cells = read_table(study_data / "real-files" / name, ()).columns
        kept = zip(cells[column], next(iter(cells.values())), strict=True)
        return [float(cell) for cell, first in kept if cell and rows in (None, first)]

    for daily in (
        newest_first("nation_2021-10-28.csv", "newcasesbyspecimendate"),
        newest_first("ukhsa-chart-data1.csv", "metric_value"),
    ):
        assert 1 <= incomplete_days(series(daily[::-1])) <= 4


@pytest.mark.slow
def test_real_series_seldom_raise_a_false_alarm_or_hide_a_delay(study_data):
    """With `-s`, this prints the manual's figures."""
    cuts = []
    for pack, measures in ("england", ["cases"]), ("france", []):
        observed = read_observed(study_data / pack, load_pack(study_data / pack).country, None)
        for measure in *measures, "admissions", "deaths":
            daily = observed.national(measure)[:-14]
            daily = daily[np.isfinite(daily)]
            cuts += [daily[:days] for days in range(44, len(daily), 3)]
    alarms = sum(incomplete_days(series(daily)) > 0 for daily in cuts)
    print(f"{alarms} false alarms in {len(cuts)}")
    assert alarms <= 0.03 * len(cuts)
    for mean in 1, 2, 4, 7:
        found, misled = [], []
        for daily in cuts[::4]:
            short = delayed(daily, mean)
            tail = incomplete_days(series(short))
            found.append(tail > 0)
            misled.append(chance_growing(short, tail) < 0.05 and chance_growing(daily, tail) > 0.25)
        print(f"{mean} days: {np.mean(found):.0%} found, {sum(misled)} of {len(misled)} misled")
        assert np.mean(misled) <= 0.1 and (mean < 4 or np.mean(found) > 0.6)
