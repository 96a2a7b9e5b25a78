"""`wavebreak backtest`, and the figures that docs/forecasts.md gives."""

import gzip
import json
import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from data.packs.fit_files import OUTLOOK_BACKTEST_FILE
from data.packs.pack import BUILT_IN, load_pack
from data.studies.forecast_archives import read_hub
from model.errors import InputError
from model.outlook.quantiles import QUANTILES
from model.outlook.scoring import weighted_interval_score
from wavebreak.cli import cli

MANUAL = (Path(__file__).parents[2] / "docs" / "forecasts.md").read_text(encoding="utf-8")
ROUND = date(2027, 1, 2)


@pytest.fixture
def backtest(tmp_path):
    def run(*arguments):
        found = CliRunner().invoke(
            cli,
            ["backtest", *map(str, arguments), "--json"],
            env={"WAVEBREAK_DATA_DIR": str(tmp_path / "data")},
            catch_exceptions=False,
        )
        return json.loads(found.stdout)

    return run


def published(row):
    """The numbers in the manual's row of that name."""
    cells = re.search(rf"^\| {re.escape(row)} \|(.*)", MANUAL, re.M)[1]
    return [float(n) / (100 if sign else 1) for n, sign in re.findall(r"([\d.]+)(%?)", cells)]


def write_hub(folder, extra_rows=""):
    """One round for two places, whose counts stay at 100 and whose baseline is sure of 90."""

    def weeks(span):
        return [
            f"{ROUND + timedelta(weeks=w)},{place},100\n" for w in span for place in ("01", "02")
        ]

    rows = "".join(f"{ROUND},{row}" for row in weeks(range(-10, 0))) + extra_rows
    flat = [
        f"{ROUND},{place},{ahead}{',90' * 23}\n" for place in ("01", "02") for ahead in range(4)
    ]
    quantiles = ",".join(f"q{level:g}" for level in QUANTILES)
    folder.mkdir()
    (folder / "locations.csv").write_text("location,population\n01,5000000\n02,4000000\n")
    (folder / "truth.csv").write_text("date,location,value\n" + "".join(weeks(range(-10, 4))))
    (folder / "baseline.csv").write_text(
        f"reference_date,location,horizon,{quantiles}\n" + "".join(flat)
    )
    published = f"reference_date,date,location,value\n{rows}".encode()
    (folder / "as_first_published.csv.gz").write_bytes(gzip.compress(published))
    return folder


def test_the_score_is_the_weighted_sum_of_interval_scores():
    quantiles = np.sort(np.random.default_rng(0).gamma(3, 20, (30, 23)))
    truth = np.linspace(0, 200, 30)
    low, high, alpha = quantiles[:, :11], quantiles[:, :11:-1], 2 * QUANTILES[:11]
    misses = (low - truth[:, None]).clip(0) + (truth[:, None] - high).clip(0)
    intervals = (high - low + 2 / alpha * misses) @ (alpha / 2)
    expected = (abs(truth - quantiles[:, 11]) / 2 + intervals) / 11.5
    assert weighted_interval_score(quantiles, truth) == pytest.approx(expected)


def test_a_round_reads_neither_the_revised_counts_nor_any_dated_after_it(backtest, tmp_path):
    plain = backtest("--hub", write_hub(tmp_path / "plain"))
    assert plain["2026-27"]["forecasts"] == 8
    assert plain["2026-27"]["models"]["baseline"]["coverage_90"] == 0
    assert plain["2026-27"]["models"]["wavebreak"]["coverage_90"] == 1
    leaky = write_hub(tmp_path / "leaky", f"{ROUND},{ROUND},01,9000\n")
    last_week = f"{ROUND - timedelta(7)},01,"
    truth = (leaky / "truth.csv").read_text()
    (leaky / "truth.csv").write_text(truth.replace(f"{last_week}100", f"{last_week}900"))
    assert backtest("--hub", leaky) == plain


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{ROUND},2026-12-26,01,5\n", "repeats the date and location"),
        (f"{ROUND},2026-12-25,01,5\n", "counts from whole weeks"),
        (f"{ROUND},2026-06-06,03,5\n", "not a location in locations.csv"),
    ],
)
def test_a_faulty_hub_is_refused_with_the_cause(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        read_hub(write_hub(tmp_path / "hub", row))


def test_flusight_is_forecast_as_well_as_by_its_ensemble(backtest, study_data):
    seasons = backtest("--hub", study_data / "forecasts")
    ours, theirs = (
        [
            each["models"][name][score]
            for each in seasons.values()
            for score in ("relative_wis", "coverage_90")
        ]
        for name in ("wavebreak", "ensemble")
    )
    assert ours == pytest.approx(published("Wavebreak"), abs=0.006)
    assert theirs == pytest.approx(published("CDC's ensemble of all teams"), abs=0.006)
    assert ours[0] <= theirs[0] and ours[2] <= theirs[2]
    assert 0.82 <= min(ours[1::2]) <= max(ours[1::2]) <= 0.95
    assert not any(each["withheld"] for each in seasons.values())


def test_england_and_france_score_what_the_manual_says(backtest, study_data):
    england = backtest("--observed", study_data / "england")
    france = backtest("--pack", study_data / "france", "--to", "2021-01-31")
    record = load_pack(BUILT_IN).fitted(OUTLOOK_BACKTEST_FILE)
    for ahead, of_a_fit in ("14", 0.289), ("28", 0.547):
        assert england[ahead] == pytest.approx(record[ahead], abs=0.001)
        assert england[ahead]["model"] <= of_a_fit
        assert france[ahead]["model"] < france[ahead]["persistence"]
        for name, scores in ("England", england), ("France", france):
            expected = published(f"{name}, {ahead} days")
            assert list(scores[ahead].values()) == pytest.approx(expected, abs=0.006)


def test_the_comparison_with_spi_m_is_what_the_manual_says(backtest, study_data):
    theirs = study_data / "forecasts" / "spi_m_admissions.csv"
    scores = backtest("--observed", study_data / "england", "--against", theirs)
    for ahead, found in scores.items():
        assert list(found.values()) == pytest.approx(published(f"{ahead} days"), abs=0.002)
    assert list(scores) == ["7", "14", "21", "28"]


def test_without_counts_it_prints_the_record_of_the_method_asked_for(backtest):
    ours, of_a_fit = backtest(), backtest("--method", "fit")
    assert ours["recorded"] and ours["14"]["persistence"] == of_a_fit["14"]["persistence"]
    assert ours["28"]["model"] < of_a_fit["28"]["model"]
