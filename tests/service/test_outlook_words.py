"""The outlook's words are true to their date, and say what in the counts tells against R."""

import numpy as np
import pytest

from components.outlook.watch import watched_areas
from data.packs.pack import BUILT_IN, load_pack
from service.presentation import outlook_words as words
from service.presentation.outlook_answers import outlook_answer
from service.presentation.outlook_changes import testing_warnings as warnings_of_testing
from service.presentation.outlook_tables import beds_table, forecasts_table
from tests.counts import growing, long_csv, observed, outlook_of

CASES = np.r_[np.full(56, 100.0), np.full(14, 200.0)]
FLAT = np.full(70, 1000.0)


@pytest.fixture(scope="module")
def doubled():
    return outlook_of(long_csv({"a": CASES}, "date,area,new_cases"))


def test_growth_is_dated_and_a_week_that_goes_against_it_is_told():
    last = {"Up": 110, "Down": 90, "Flat": 70}
    areas = {area: np.r_[np.full(63, 100), np.full(7, each)] for area, each in last.items()}
    outlook = outlook_of(long_csv(areas, "date,area,cases"))
    day = outlook.reproduction.latest
    assert day < outlook.last

    def with_chances(*chances):  # Of Down, Flat, Up and the whole
        found = {"chance_growing": np.array(chances), "doubling_days": (None,) * 4}
        return outlook._replace(reproduction=outlook.reproduction._replace(**found))

    rising = with_chances(0.99, 0.5, 0.99, 0.99)
    assert words.headline(rising) == (
        f"The outbreak was growing in the 3 areas together around {day.day} March, but the latest"
        " week was down 10%, with 1,890 cases in the week to 15 March 2024; growth was likely in 2"
        " of 3 areas, though 1 of them fell in the latest week."
    )
    assert {each.name: each.reason.split(";")[0] for each in words.watch_lines(rising)} == {
        "Up": f"Growing around {day.day} March",
        "Down": f"Growing around {day.day} March, but the latest week was down 10%",
    }
    briefs = {each["name"]: each["brief"] for each in watched_areas(rising)}
    assert briefs["Down"].startswith("Was growing, but latest week down 10%")
    falling = with_chances(0.01, 0.01, 0.01, 0.01)
    assert "but the latest week was up 10%" in words.headline(falling, 2)
    assert "but" not in words.headline(falling)


@pytest.mark.parametrize(
    ("heading", "values", "is_warned"),
    [
        ("tests", 20 * CASES, True),
        ("cumulative_tests", np.cumsum(20 * CASES), True),
        ("tests", FLAT, False),
        ("tests", 1e5 / CASES, False),
        ("tests_per_case", 20 * CASES, False),
    ],
)
def test_tests_that_move_with_the_cases_are_warned_of(doubled, heading, values, is_warned):
    read = observed(long_csv({"a": (CASES, values)}, f"date,area,new_cases,{heading}"))
    texts = [each.text for each in warnings_of_testing(doubled._replace(observations=read))]
    both = "cases were up 100% on the one before, and tests were up 100%."
    assert [both in text for text in texts] == [True] * is_warned


def test_tests_are_read_from_the_rows_of_a_metric_in_a_pack():
    content = long_csv(
        {"England,newCases": CASES, "England,newTests": FLAT}, "date,area,metric,value"
    )
    assert observed(content, load_pack(BUILT_IN)).tests.weekly()[-1] == [7000]


@pytest.mark.parametrize(("scale", "codes"), [(1e4, ["admissions_disagree"]), (200, [])])
def test_admissions_that_clearly_go_the_other_way_are_warned_of(scale, codes):
    outlook = outlook_of(long_csv({"a": (CASES, scale / CASES)}, "date,area,new_cases,admissions"))
    assert [each.code for each in warnings_of_testing(outlook)] == codes
    assert words.TESTING in words.r_sentence(outlook)


def test_the_tables_hold_the_answers_figures():
    admitted = np.r_[growing(40, 0, 67), np.full(3, np.nan)]
    content = long_csv({"England": (admitted, growing(30, 0))}, "date,area,admissions,deaths")
    outlook = outlook_of(content, load_pack(BUILT_IN))
    (header, rows), rest = forecasts_table(outlook)[0][:2], forecasts_table(outlook)[1]
    admissions, deaths = (each["whole"] for each in outlook_answer(outlook)["forecasts"])
    assert (header[1:3], rest) == (("12 Mar", "9 Apr, forecast"), [])

    assert rows[0][:2] == ("Hospital admissions", f"{admitted[60:67].sum():.0f}")
    assert rows[0][2] == words.count(admissions["forecast"][-1]["median"], 2)
    assert rows[1][:2] == ("Deaths", f"{deaths['last_week']:.0f} (15 Mar)")
    assert beds_table(outlook)[0].rows == [
        ("101,598 hospital beds in England", "under 1%", "under 5%")
    ]
    assert "disease fill under 1% of" in words.beds_sentences(outlook)[0]
    assert words.TESTING not in words.r_sentence(outlook)
