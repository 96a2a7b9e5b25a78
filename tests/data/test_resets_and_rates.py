"""Files whose numbers are not plainly new counts: totals that start again, rates and nested areas."""

from datetime import date, timedelta

import numpy as np
import pytest

from data.packs.pack import BUILT_IN, load_pack
from data.reading import read_counts
from data.reading.observations import OpenQuestions
from model.errors import InputError
from tests.counts import FIRST, growing, long_csv, observed

PACK = load_pack(BUILT_IN)
RUNNING, RATES = {"counting:cases": "cumulative"}, {"units:cases": "per_100k"}


def column(values, heading="cases", step=7, first=FIRST, beside=""):
    rows = (f"{first + timedelta(step * at)},{value}{beside}" for at, value in enumerate(values))
    return "\n".join([f"date,{heading}", *rows]).encode()


def to_date(new, *resets):
    return np.concatenate([np.cumsum(part) for part in np.split(new, resets)])


def asked(content, pack=None, **options):
    with pytest.raises(OpenQuestions) as caught:
        observed(content, pack, **options)
    return [each.key for each in caught.value.questions]


def weeks(observations):
    return observations.series[0].counts.weekly()


@pytest.mark.parametrize(
    ("length", "step", "first", "resets"),
    [
        (60, 7, date(2023, 1, 7), [52]),
        (53, 7, date(2023, 1, 7), [52]),  # The file ends on the reset.
        (130, 7, date(2021, 10, 9), [52, 104]),  # By season
        (70, 1, date(2023, 11, 20), [42]),
    ],
)
def test_a_total_that_starts_again_is_asked_about_and_gives_the_new_counts(
    length, step, first, resets
):
    new = growing(500, 0, length)
    content = column(to_date(new, *resets), step=step, first=first)
    assert [each.key for each in read_counts(content, "a.csv", PACK).questions] == [*RUNNING]
    assert asked(content.replace(b"cases", b"value")) == [*RUNNING]
    named = read_counts(content.replace(b"cases", b"cumulative_cases"), "a.csv", PACK)
    for reading in named, read_counts(content, "a.csv", PACK, RUNNING):
        counts = reading.measures["cases"]
        assert counts.total == pytest.approx(new.sum())
        np.testing.assert_allclose(counts.national[step:], np.repeat(new[1:] / step, step))
        assert f"starts again on {first + timedelta(step * resets[0])}" in str(reading.warnings)
    as_new = read_counts(content, "a.csv", PACK, {"counting:cases": "new"})
    assert as_new.measures["cases"].total == pytest.approx(to_date(new, *resets).sum())


def test_a_tiny_area_starts_again_with_the_rest():
    new = {"City": growing(500, 0, 60), "Isle": np.zeros(60)}
    new["Isle"][[9, 52]] = 1, 2
    totals = {area: to_date(counts, 52) for area, counts in new.items()}
    found = observed(long_csv(totals, "date,area,cases", 7), answers=RUNNING)
    np.testing.assert_allclose(weeks(found)[-20:, :2].T, [each[-20:] for each in new.values()])


@pytest.mark.parametrize(
    "new",
    [
        [10, 20, 35, 60, 100, 160, 250, 400, 600, 90],  # The last week is incomplete.
        [10, 20, 35, 60, 100, 160, 0, 250, 300, 340],  # One week was missed.
        [10, 40, 90, 200, 400, 700, 300, 120, 50, 20],
        [*[0] * 30, 1, 0, 0, 0, 1, 1, 2, 0],
    ],
)
def test_new_counts_that_climb_and_drop_are_read_with_no_question(new):
    assert read_counts(column(new), "a.csv", PACK).measures["cases"].total == pytest.approx(
        sum(new)
    )


def test_a_large_revision_is_no_reset():
    totals = np.r_[np.arange(1, 41), np.arange(15, 60)] * 100
    reading = read_counts(column(totals, "cumulative_cases"), "a.csv", PACK, RUNNING)
    assert reading.measures["cases"].total == pytest.approx(5900)


def test_small_fractions_are_asked_about_and_rates_become_counts():
    rates = [0, 0, 0, 0, 1.5, 1.2, 4.4, 3.1, 8.2, 12.66]
    content, people = column(rates, "value"), PACK.country.residents.sum()
    assert asked(content) == asked(content, PACK, measure="cases") == [*RATES]
    found = observed(content, PACK, answers=RATES, measure="cases")
    assert weeks(found)[-1, -1] == pytest.approx(12.66 * people / 1e5)
    assert f"turned into counts for the {people:,.0f} people of England" in str(found.notes)
    assert weeks(observed(content, answers={"units:cases": "counts"}))[-1] == pytest.approx(12.66)
    with pytest.raises(InputError, match="without the population"):
        observed(content, answers=RATES)
    own = column(rates, "value,area,population", beside=",Town,200000")
    assert weeks(observed(own, answers=RATES))[-1, 0] == pytest.approx(25.32)
    by_age = [column(rates, "cases,age", beside=f",{band}") for band in ("0-64", "65+")]
    with pytest.raises(InputError, match="cannot be added up over 'age'"):
        observed(by_age[0] + by_age[1].removeprefix(b"date,cases,age"), PACK, answers=RATES)


def test_outside_the_outlook_fractions_are_only_warned_of_and_an_answer_still_holds():
    content = column([1.5, 0.5, 2.5, 1.5], "cases,area", beside=",London")
    reading = read_counts(content, "a.csv", PACK)
    assert reading.measures["cases"].total == pytest.approx(6)
    assert "units:cases=per_100k" in str(reading.warnings)
    london = PACK.country.residents[np.array(PACK.country.health_regions) == "London"].sum()
    total = read_counts(content, "a.csv", PACK, RATES).measures["cases"].total
    assert total == pytest.approx(6 * london / 1e5)


@pytest.mark.parametrize(
    ("values", "is_noted"),
    [
        (growing(9000, 0.1, 12, 7)[::-1] + 0.3, False),
        (growing(300, 0, 12) + 0.3, True),
        (growing(5, 0, 12), False),  # Fractions only once they are spread over their days
    ],
)
def test_large_fractions_and_small_whole_counts_need_no_answer(values, is_noted):
    assert ("not whole numbers" in str(observed(column(values)).notes)) == is_noted


def test_a_nation_is_not_added_to_its_regions_whatever_the_column_of_types_is_called():
    north, south, wales, fife = (growing(400, 0, seed=at) for at in range(4))
    areas = {"North,region": north, "South,region": south, "England,nation": north + south}
    content = long_csv(areas | {"Wales,nation": wales, "Fife,nation": fife}, "date,area,kind,cases")
    assert asked(content) == ["level"]
    for level, whole in ("region", north + south), ("nation", north + south + wales + fife):
        found = observed(content, answers={"level": level})
        np.testing.assert_allclose(found.series[0].counts.daily[:, -1], whole)
    apart = {"A,urban": north, "B,urban": south, "C,rural": wales, "D,rural": fife}
    assert observed(long_csv(apart, "date,area,kind,cases")).series[0].places.areas == 4
