"""Reading a file for the outlook: up to a date, and in its own areas."""

from datetime import date, timedelta

import numpy as np
import pytest

from data.packs.pack import BUILT_IN, load_pack
from data.reading.observations import OpenQuestions
from model.errors import InputError
from tests.counts import FIRST, growing, long_csv, observed

PACK = load_pack(BUILT_IN)
MONDAY = date(2024, 1, 1)
NAN = np.nan


def same(one, other):
    np.testing.assert_equal(one.series, other.series)
    assert (one.notes, one.is_unnamed) == (other.notes, other.is_unnamed)


def after(days, values):
    return np.r_[np.full(days, NAN), values]


def later_rows(past, days):
    """Futures that would each sway one of the reader's decisions, as whole series by area."""
    london, east = past.values()
    yield {"London": np.r_[london, 10**5 * np.arange(1, 300)], "Midlands": east}  # Cumulative
    yield {"London": np.r_[london, [0, 900] * 40], "Midlands": np.r_[east, -5, NAN, 3]}
    yield past | {"South West": after(days, [7, 8, 9]), "Atlantis": after(days, [1, 2])}
    yield past | {"England": after(days, [10**6] * 30)}


@pytest.mark.parametrize("pack", [PACK, None], ids=["pack", "own areas"])
@pytest.mark.parametrize(
    ("step", "first", "spare"),
    [(1, FIRST, 0), (7, FIRST, 6), (7, MONDAY, 12)],
    ids=["daily", "weeks by their end", "a week that straddles the date"],
)
def test_later_rows_change_nothing(pack, step, first, spare):
    past = {"London": growing(200, 0, 30, seed=1), "Midlands": growing(90, 0, 30, seed=2)}
    as_of, header = first + timedelta(step * 29 + spare), "date,area,cases"
    expected = observed(long_csv(past, header, step, first), pack)
    assert expected.series[0].counts.last <= as_of
    for whole in later_rows(past, 30):
        same(observed(long_csv(whole, header, step, first), pack, as_of=as_of), expected)


@pytest.mark.parametrize("pack", [PACK, None], ids=["pack", "own areas"])
def test_later_rows_do_not_make_weeks_daily_or_add_a_measure_or_a_warning(pack):
    header, weeks = "date,area,admissions,cases", growing(300, 0, 12)
    past = long_csv({"London": (weeks, weeks * NAN)}, header, step=7)
    later = long_csv({"London": [growing(40, 0, 200)] * 2}, "", first=FIRST + timedelta(78))
    content = (
        past + later + b'\n2024-12-01,London,"1,5",<5\n2024-12-01,London,2,2\n2060-01-01,London,1,1'
    )
    cut = observed(content, pack, as_of=FIRST + timedelta(77))
    same(cut, observed(past, pack))
    assert {(each.measure, each.counts.is_weekly) for each in cut.series} == {("admissions", True)}


def test_later_rows_do_not_settle_whether_counts_are_cumulative():
    content = long_csv({"London": [*range(10, 30), 3, 1, 9, 0, 2]}, "date,area,cases")
    assert observed(content, PACK).series
    with pytest.raises(OpenQuestions, match="new or cumulative"):
        observed(content, PACK, as_of=FIRST + timedelta(19))


def test_later_columns_and_their_total_are_left_out_of_a_wide_table():
    days = [FIRST + timedelta(day) for day in range(30)]
    values = growing(50, 0, 30).astype(int)
    content = f"area,{','.join(map(str, days))},Total\nLondon,{','.join(map(str, values))},9999"
    [series] = observed(content.encode(), PACK, "cases.csv", as_of=days[19]).series
    assert series.counts.daily[:, 0].tolist() == values[:20].tolist()


def test_dates_keep_the_order_that_the_whole_file_shows():
    rows = (f"03/{day:02}/2024,{5 + day % 3}" for day in range(1, 20))
    [series] = observed("\n".join(["date,cases", *rows]).encode(), as_of=date(2024, 3, 9)).series
    assert (series.counts.first, series.counts.last) == (date(2024, 3, 1), date(2024, 3, 9))


def test_a_date_before_the_counts_is_refused():
    with pytest.raises(InputError, match="starts on 2024-01-06"):
        observed(long_csv({"a": [3, 1, 2]}), as_of=date(2023, 1, 1))


def test_bare_weekly_values_need_no_answer_even_if_they_only_rise():
    found = observed(long_csv({"01": [1, 5, 9, 20], "1": [2, 3, 4, 8], "NA": [0, 1, 2, 3]}, step=7))
    [series] = found.series
    assert series.places.codes == ("01", "1", "NA", "")
    assert found.is_unnamed
    assert "kept apart: 01, 1." in found.notes[0]
    assert "running total" in found.notes[1]
    assert series.counts.last == FIRST + timedelta(21)
    np.testing.assert_allclose(series.counts.weekly()[-1], [20, 8, 3, 31])


@pytest.mark.parametrize(
    ("name", "measure", "expected"),
    [
        ("flu_hosp.csv", None, "cases"),
        ("deaths.csv", None, "deaths"),
        ("beds.csv", None, "in_hospital"),
        ("truth.csv", "admissions", "admissions"),
    ],
)
def test_what_bare_values_count(name, measure, expected):
    found = observed(long_csv({"a": growing(50, 0)}), name=name, measure=measure)
    assert (found.series[0].measure, found.is_unnamed) == (expected, expected == "cases")


PARTS = {name: growing(40 * (1 + at), 0, seed=at) for at, name in enumerate(["a", "b", "d"])}
SUM = sum(PARTS.values())


@pytest.mark.parametrize(
    ("name", "counts"), [("US", 9 * SUM), ("England", SUM + 9), ("Total", SUM), ("Ruritania", SUM)]
)
def test_a_total_is_the_whole_and_is_not_added_to_its_parts(name, counts):
    series = observed(long_csv(PARTS | {name: counts})).series[0]
    assert series.places.codes == ("a", "b", "d", name)
    assert series.counts.daily[:, -1].tolist() == counts.tolist()


@pytest.mark.parametrize(
    ("others", "answers"),
    [
        ({"England": 9 * SUM, "Wales": SUM}, {}),
        ({"All Saints": PARTS["a"]}, {}),
        ({"US": 9 * SUM}, {"whole": "none"}),
    ],
)
def test_an_area_that_only_sounds_like_a_total_is_an_area(others, answers):
    [series] = observed(long_csv(PARTS | others), answers=answers).series
    assert series.counts.daily[:, -1].tolist() == (SUM + sum(others.values())).tolist()


def test_overlapping_levels_are_not_added():
    areas = {f"{name},District": counts for name, counts in PARTS.items()}
    areas |= {"North,County": PARTS["a"] + PARTS["b"], "South,County": PARTS["d"]}
    [series] = observed(long_csv(areas, "date,area,area type,cases")).series
    assert series.places.codes == ("a", "b", "d", "")
    assert series.counts.daily[:, -1].tolist() == SUM.tolist()


def test_codes_names_and_populations():
    areas = {"02,Alaska,700": PARTS["a"], "01,Alabama,5000": PARTS["b"]}
    [series] = observed(long_csv(areas, "date,location,location_name,population,value")).series
    assert series.places.codes[:2] == ("01", "02")
    assert series.places.names[:2] == ("Alabama", "Alaska")
    assert series.counts.population.tolist() == [5000, 700, 5700]
    found = observed(long_csv({"a,": PARTS["a"], "b,9": PARTS["b"]}, "date,area,population,cases"))
    assert found.series[0].counts.population is None
    assert "'population' is not used" in found.notes[0]


def test_names_that_had_to_be_decoded_by_guess_are_warned_of_and_none_can_drive_a_terminal():
    content = long_csv({"Île": PARTS["a"], "\x1b[2Jb": PARTS["b"]}, "date,area,cases")
    found = observed(content.decode().encode("cp1252"))
    assert "counts.csv" in found.notes[0]
    assert found.series[0].places.names[:2] == (" [2Jb", "Île")


def test_namesakes_in_different_larger_areas_stay_apart():
    names = "Lake,Ohio", "Lake,Utah", "Knox,Ohio", "Iron,Utah"
    areas = {name: growing(50, 0, seed=at) for at, name in enumerate(names)}
    [series] = observed(long_csv(areas, "date,county,state,cases")).series
    assert series.places.codes[2:4] == ("Lake, Ohio", "Lake, Utah")


def test_areas_may_head_the_columns():
    rows = (f"{FIRST + timedelta(day)},{day % 4},{day % 3},{day % 5}" for day in range(30))
    [series] = observed("\n".join(["date,Upper Town,Docks,Hill", *rows]).encode()).series
    assert series.places.codes == ("Docks", "Hill", "Upper Town", "")


def test_an_area_that_is_a_little_late_sets_the_last_day_and_one_that_stopped_does_not():
    steady = np.tile([90.0, 110], 30)
    areas = dict.fromkeys("abdefg", steady) | {"late": steady[:-2], "stopped": steady[:30]}
    [series] = observed(long_csv(areas, "date,area,cases")).series
    assert series.counts.last == FIRST + timedelta(57)
    assert series.whole_is_estimated
    np.testing.assert_allclose(series.counts.daily[:, -1], 8 * steady[:-2], rtol=1e-3)


def test_patients_counted_once_a_week_are_joined_and_months_are_refused():
    [series] = observed(long_csv({"a": [70, 140, 70]}, "date,area,in_hospital", step=7)).series
    assert series.counts.daily[:8, 0].tolist() == list(range(70, 141, 10))
    with pytest.raises(InputError, match="monthly"):
        observed(b"date,cases\n2024-01-01,5\n2024-02-01,9\n2024-03-01,2\n2024-04-01,4")
