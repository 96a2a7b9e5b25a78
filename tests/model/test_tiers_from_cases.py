import json
import shutil
from datetime import timedelta

import numpy as np
import pytest
from typer.testing import CliRunner

from benchmarks import known_r
from data.packs.observed import read_observed
from data.packs.pack import BUILT_IN, load_pack
from data.studies.tiers import tiers_by_region
from model.errors import InputError
from model.health.pathogens import PATHOGENS
from model.outlook.counts import AreaCounts, with_whole
from model.tiers.from_cases import WARNING, estimates_from_cases
from model.tiers.latent_factor import sample
from wavebreak.cli import cli


@pytest.fixture(scope="module")
def autumn(england):
    outbreak, tiers = known_r.with_tiers(england, 21)
    return known_r.reported(outbreak, 0.5, 21, 2.0), outbreak.disease, tiers


def test_a_known_effect_comes_out_as_weak_as_the_warning_says(autumn):
    cases, disease, tiers = autumn
    weekly = estimates_from_cases(cases, disease, known_r.START, tiers).weekly
    effects = sample(weekly, "table", 300, 1).beta[0].mean(axis=0)
    assert effects[0] < 0.01 < effects[1] < -np.log(0.94)
    assert 0.55 < effects[2] / -np.log(0.77) < 0.8 and "about a third" in WARNING


def test_what_cannot_be_fitted_is_refused(autumn):
    cases, disease, tiers = autumn
    with pytest.raises(InputError, match="4 weeks in common"):
        estimates_from_cases(cases, disease, known_r.START + timedelta(400), tiers)
    with pytest.raises(InputError, match="only 0 areas"):
        estimates_from_cases(cases._replace(daily=cases.daily * 0), disease, known_r.START, tiers)
    with pytest.raises(InputError, match="was in tier 3"):
        estimates_from_cases(cases, disease, known_r.START, tiers * [1, 1, 0])


def test_authorities_share_their_region_and_keep_a_tier_until_their_next_row(tmp_path, england):
    path, header = tmp_path / "tiers.csv", "date,area_code,backdated_tier\n"
    # Middlesbrough, and Redcar and Cleveland, make up UKC12.
    path.write_text(
        header + "2020-10-03,E06000002,3\n2020-10-01,E06000002,1\n2020-10-02,E06000003,1\n"
    )
    first, shares = tiers_by_region(path, load_pack(BUILT_IN))
    assert str(first) == "2020-10-01" and np.isnan(shares[:, england.codes.index("UKC11")]).all()
    assert shares[:, england.codes.index("UKC12")].tolist() == [
        [0.5, 0, 0],
        [1, 0, 0],
        [0.5, 0, 0.5],
    ]
    path.write_text(header + "2020-10-01,Atlantis,1\n")
    with pytest.raises(InputError, match="line 2: area_code is 'Atlantis'"):
        tiers_by_region(path, load_pack(BUILT_IN))


def test_the_command_runs_from_englands_cases_and_tiers_alone(study_data, tmp_path, monkeypatch):
    monkeypatch.setenv("WAVEBREAK_DATA_DIR", str(tmp_path / "data"))
    folder = shutil.copytree(
        study_data / "england", tmp_path / "pack", copy_function=shutil.copyfile
    )
    rows = [line.split(",") for line in (folder / "tiers.csv").read_text().splitlines()]
    (folder / "tiers.csv").write_text("".join(f"{row[0]},{row[1]},{row[-1]}\n" for row in rows))
    answer = json.loads(CliRunner().invoke(cli, ["tiers", "--pack", str(folder), "--json"]).stdout)
    effects = [answer["effects"][tier]["mean"] for tier in "123"]
    assert effects == pytest.approx([0.98, 0.84, 0.69], abs=0.01)  # As the manual has them
    assert WARNING in answer["note"] and answer["areas"] == 129


@pytest.mark.slow
def test_englands_tiers_moved_three_weeks_earlier_still_seem_to_work(study_data):
    pack = load_pack(study_data / "england")
    observed = read_observed(pack.folder, pack.country, None)
    cases = AreaCounts("cases", observed.first, with_whole(observed.by_region["cases"]))
    first, tiers = tiers_by_region(pack.folder / "tiers.csv", pack)
    early = estimates_from_cases(cases, PATHOGENS["covid-ancestral"], first - timedelta(21), tiers)
    effects = np.exp(-sample(early.weekly, "table", 400, 1).beta[0]).mean(axis=0)
    assert effects[1:] == pytest.approx([0.91, 0.80], abs=0.015)  # As the manual has them
