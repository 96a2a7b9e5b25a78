"""What an outlook chooses, says and writes, for files whose growth is known."""

import csv
import io
import json
import re
from datetime import timedelta
from typing import get_args

import numpy as np
import pytest

from data.errors import Missing
from data.packs.pack import BUILT_IN, load_pack
from model.errors import InputError
from model.outlook import forecast, reproduction
from model.outlook.observations import neighbours_in
from model.outlook.outlook import forecast_of
from service.analysis.outlook import Choices, example_outlook, upload_outlook
from service.presentation import outlook_words as words
from service.presentation.outlook_answers import hub_csv, outlook_answer
from service.presentation.outlook_warnings import outlook_warnings
from tests.counts import FIRST, FLU, growing, long_csv, observed, outlook_of
from tests.support import write_pack

PACK = load_pack(BUILT_IN)
HEALTH = PACK.country.health_region_names
NONE = np.full(70, np.nan)
WEEKLY = {
    "01": growing(4000, 0.05, 12, 7),
    "02": growing(1500, -0.05, 12, 7),
    "=1+1": growing(600, 0, 12, 7),
}


def codes(outlook):
    return {each.code for each in outlook_warnings(outlook)}


def by_health_region(header, columns):
    return long_csv({name: columns(at) for at, name in enumerate(HEALTH)}, f"date,area,{header}")


def test_the_answer_has_each_areas_growth_under_its_code():
    answer = outlook_answer(outlook_of(long_csv(WEEKLY, step=7)))
    json.dumps(answer, allow_nan=False)
    up, down = answer["areas"]["01"], answer["areas"]["02"]
    assert up["growth"]["low"] < 0.05 < up["growth"]["high"]
    assert down["growth"]["low"] < -0.05 < down["growth"]["high"]
    assert up["doubling_days"] * up["growth"]["mean"] == pytest.approx(np.log(2), rel=0.02)
    assert down["halving_days"] * down["growth"]["mean"] == pytest.approx(-np.log(2), rel=0.02)
    assert (up["halving_days"], down["doubling_days"]) == (None, None)
    assert down["chance_growing"] < 0.2 < 0.8 < up["chance_growing"]
    latest = up["r"][-1]
    assert latest["date"] == answer["r_date"] < answer["last_date"]
    assert latest["low"] < (1 + 0.05 * 0.8) * (1 + 0.05 * 1.8) < latest["high"]
    total = sum(each[-1] for each in WEEKLY.values())
    assert f"{words.count(total)} in the week to 23 March 2024" in answer["headline"]
    assert [each["code"] for each in answer["watch_list"]] == ["01"]
    assert "unnamed_measure" in {each["code"] for each in answer["warnings"]}


def test_the_hubs_file():
    outlook = outlook_of(long_csv(WEEKLY, step=7))
    content = hub_csv(outlook, "wk inc flu hosp")
    assert content.startswith(
        b"reference_date,target,horizon,target_end_date,location,output_type,output_type_id,value\n"
        b"2024-03-30,wk inc flu hosp,0,2024-03-30,01,quantile,0.01,"
    )
    rows = list(csv.DictReader(io.StringIO(content.decode())))
    assert len(rows) == 3 * 4 * 23
    assert {row["location"] for row in rows} == {"01", "02", "'=1+1"}
    assert {(row["horizon"], row["target_end_date"]) for row in rows} == {
        *[("0", "2024-03-30"), ("1", "2024-04-06"), ("2", "2024-04-13"), ("3", "2024-04-20")]
    }
    levels = ["0.01", "0.025", *(f"{step / 20:g}" for step in range(1, 20)), "0.975", "0.99"]
    assert [row["output_type_id"] for row in rows[:23]] == levels
    values = np.array([row["value"] for row in rows], float).reshape(3, 4, 23)
    assert (np.diff(values, prepend=0) >= 0).all()
    alone = forecast_of(outlook.observations, FLU).forecast.quantiles
    np.testing.assert_allclose(values, alone[:, :3].swapaxes(0, 1), atol=1e-3)
    named = hub_csv(outlook_of(long_csv(WEEKLY | {"US": sum(WEEKLY.values())}, step=7)))
    assert named.count(b",US,") == 4 * 23


def test_later_counts_change_no_figure_or_word():
    as_of, changed = FIRST + timedelta(66), {k: np.r_[v[:10], 0, 10**6] for k, v in WEEKLY.items()}
    shorter = {code: counts[:10] for code, counts in WEEKLY.items()}
    first, *others = (
        outlook_answer(outlook_of(long_csv(each, step=7), as_of=as_of))
        for each in (WEEKLY, changed, shorter)
    )
    assert others == [first, first]
    assert first["last_date"] == "2024-03-09"


def test_each_measure_is_forecast_at_its_level_with_the_measures_that_lead_it():
    london = [code for code in PACK.country.codes if code.startswith("UKI")]
    cases = {code: (growing(60, 0.02, seed=at), NONE, NONE) for at, code in enumerate(london)}
    hospitals = {"London": (NONE, growing(90, 0.02), growing(9000, 0.02))}
    outlook = outlook_of(
        long_csv(cases | hospitals, "date,code,cases,admissions,in_hospital"), PACK
    )
    assert [(a.series.measure, a.series.places.level, a.leads) for a in outlook.forecasts] == [
        ("cases", "region", ()),
        ("admissions", "health_region", ("cases",)),
        ("in_hospital", "health_region", ("cases", "admissions")),
    ]
    assert f"in the {len(london)} areas together" in words.headline(outlook)
    assert "from cases by region" in words.r_sentence(outlook)
    assert "some_areas" in codes(outlook)
    [beds] = outlook.beds
    assert (beds.from_admissions, beds.capacity.tolist()) == (False, [15701, 15701])
    [sentence] = words.beds_sentences(outlook, 0)
    assert f"health region, patients with the disease fill {beds.now[0] / 15701:.0%} of" in sentence
    assert b",wk inc hosp,3,2024-04-12,London," in hub_csv(outlook)
    flows = neighbours_in(PACK.country, outlook.main.series.places)
    home, work, commuters = PACK.country.commuting
    inside = [PACK.country.codes.index(code) for code in london]
    assert flows.sum() == pytest.approx(
        2 * commuters[np.isin(home, inside) & np.isin(work, inside)].sum()
    )


def test_admissions_alone_give_patients_by_the_diseases_stay_and_cases_alone_give_none():
    def steady(at):
        return growing(3200 if HEALTH[at] == "London" else 200, 0, seed=at)

    outlook = outlook_of(by_health_region("admissions", steady), PACK)
    [beds], london = outlook.beds, HEALTH.index("London")
    assert beds.now[london] == pytest.approx(3200 * FLU.pathogen.stay_days, rel=0.04)
    assert beds.chance_over[london] > 0.4
    assert {"beds_from_admissions", "every_bed_free"} <= codes(outlook)
    assert "hospital beds in London" in words.watch_lines(outlook)[0].reason
    outlook = outlook_of(by_health_region("cases", steady), PACK)
    assert outlook.beds == ()
    assert "needs recent counts of admissions" in words.beds_sentences(outlook)[0]


def test_r_rests_on_a_measure_that_is_current_unless_another_is_asked_for():
    content = by_health_region(
        "cases,deaths", lambda at: (np.r_[growing(300, 0, 40), NONE[:30]], growing(30, 0, seed=at))
    )
    outlook = outlook_of(content, PACK)
    deaths, cases = outlook.forecasts
    assert (deaths.series.measure, deaths.leads) == ("deaths", ())
    assert words.why_no_forecast(cases, 0) == "No forecast: these counts stop on 14 February 2024."
    assert "stale" in codes(outlook)
    assert b"case" not in hub_csv(outlook)
    assert "old_counts" in codes(outlook_of(content, PACK, measure="cases"))
    with pytest.raises(InputError, match="no admissions, only: cases, deaths"):
        outlook_of(content, PACK, measure="admissions")


def test_a_tiny_areas_noise_does_not_top_the_watch_list():
    spike = np.r_[np.zeros(63), 1, 0, 1, 2, 2, 3, 4]
    areas = {f"Calm {at},500000": growing(50, -0.01, seed=at) for at in range(4)}
    areas |= {"City,500000": growing(90, 0.04), "Isle,2000": spike}
    watched = words.watch_lines(outlook_of(long_csv(areas, "date,area,population,cases")))
    assert watched[0].name == "City"
    assert not [each for each in watched if each.name.startswith("Calm")]


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([30, 20], "too little history"),
        ([30, 20, 50, 40, 90, 80, 70, 60], "too little history"),
        (np.r_[np.zeros(60), 1, 0, 1, 0], "too small"),
        (np.zeros(70), "too small"),
    ],
)
def test_too_little_gets_a_plain_message_and_no_forecast(counts, cause):
    outlook = outlook_of(long_csv({"England": counts}, "date,area,cases"), PACK, disease=None)
    answer = outlook_answer(outlook)
    assert not re.search(r"\bnan\b", json.dumps(answer, allow_nan=False))
    assert cause in answer["headline"]
    assert cause in answer["whole"]["no_forecast"]
    assert (answer["whole"]["forecast"], answer["areas"]) == (None, {})
    assert codes(outlook) == {"assumed_disease", "no_forecast"}
    assert hub_csv(outlook).count(b"\n") == 1


def test_a_week_with_a_day_missing_is_not_given_as_a_count():
    counts = np.r_[np.tile([100.0, 140], 30), 120, np.nan, 120]
    outlook = outlook_of(long_csv({"England": counts}, "date,area,cases"), PACK)
    assert "with about 840 cases in the week" in words.headline(outlook)


def test_r_is_for_the_last_64_weeks_and_its_trend_stays_on_the_counts_dates():
    counts = growing(9000, 0.005, 80, 7)
    found = outlook_answer(outlook_of(long_csv({"a": counts}, step=7)))["whole"]
    assert len(found["r"]) == 64 * 7
    assert found["trend"]["mean"][: 16 * 7] == [None] * 16 * 7
    assert sum(found["trend"]["mean"][-7:]) == pytest.approx(9000, rel=0.05)


def test_every_reason_for_no_figure_has_words():
    assert {*get_args(forecast.Withheld), *get_args(reproduction.Withheld)} <= set(words.WITHHELD)


def test_the_track_record_is_told_and_a_poor_one_is_warned_of():
    outlook = outlook_of(long_csv({"a": growing(500, 0, 12, 7)}, "date,area,cases", 7))

    def with_record(*figures):
        tables = (np.full((4, 1), each) for each in figures)
        record = forecast.TrackRecord(9, *tables) if figures else None
        ahead = outlook.main._replace(forecast=outlook.main.forecast._replace(record=record))
        return outlook._replace(forecasts=(ahead,))

    good, poor = with_record(np.log(1.2), np.log(3), 0.9), with_record(0.5, 0.4, 0.5)
    assert words.record_sentence(good, good.main) == (
        "Tried from 9 past dates in these counts, the forecast of cases in a was typically out by 20%"
        " one week ahead and 20% four weeks ahead, which is better than assuming"
        ' "no change" (a factor of 3.0).'
    )
    assert "which is worse than" in words.record_sentence(poor, poor.main)
    assert codes(poor) - codes(good) == {"worse_than_no_change", "narrow_ranges"}
    assert codes(with_record()) - codes(good) == {"untested"}


def test_an_upload_is_seen_only_by_those_who_may_and_is_worked_out_once(service):
    upload = service.uploads.add("ann", "flu.csv", long_csv(WEEKLY, step=7)).id
    asked = upload, PACK, Choices(FLU, any_areas=True)
    own = upload_outlook(service, "ann", *asked)
    assert outlook_answer(own) == outlook_answer(outlook_of(long_csv(WEEKLY, step=7)))
    with pytest.raises(Missing):
        upload_outlook(service, "bob", *asked)
    service.uploads.change("ann", upload, shared=True)
    assert upload_outlook(service, "bob", *asked) is own
    service.uploads.delete("ann", upload)
    with pytest.raises(Missing):
        upload_outlook(service, "ann", *asked)


def test_the_example_is_marked_and_grows_only_in_places(service, tmp_path):
    outlook = example_outlook(service, PACK)
    assert "simulated outbreak" in words.headline(outlook)
    assert {"simulated", "incomplete_tail"} <= codes(outlook)
    chances = outlook.reproduction.chance_growing[:-1]
    assert min((chances > 0.8).mean(), (chances < 0.2).mean()) > 0.15
    assert outlook.beds
    tiny = example_outlook(service, service.packs._choose(str(write_pack(tmp_path / "small"))))
    assert tiny.main.series.places.codes[:-1] == ("01", "02", "2A")
    assert tiny.main.forecast.withheld[-1] is None


def test_englands_file_gives_every_measure(study_data):
    content = (study_data / "england" / "observed.csv").read_bytes()
    every = observed(content, PACK, as_of=FIRST.replace(2020, 10, 15)).series
    finest = {each.measure: each.places.areas for each in reversed(every)}
    assert finest == {"cases": 133, "deaths": 133, "admissions": 7, "in_hospital": 7, "in_icu": 7}
