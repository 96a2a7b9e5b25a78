"""The Outlook page's charts, map and link."""

import json
from datetime import date, timedelta

import numpy as np
import pytest
import shapely

from components.map_files import HEALTH, _boundaries
from components.outlook import charts, layers
from components.outlook.question import disease_in
from data.packs.pack import BUILT_IN, load_pack
from data.reading.observations import read_observations
from model.errors import InputError
from model.health.pathogens import PATHOGENS
from model.outlook.outlook import make_outlook
from model.scenario import Scenario
from service.presentation.links import Link, View, read_link, write_link

PACK = load_pack(BUILT_IN)


def outlook_of(header, levels, step=1, days=84):
    rows = [
        f"{date(2024, 1, 6) + timedelta(day)},{place},{level(day):.0f}"
        for day in range(0, days, step)
        for place, level in levels.items()
    ]
    content = "\n".join([header, *rows]).encode()
    return make_outlook(read_observations(content, "a.csv", PACK).observations)


@pytest.mark.parametrize(
    ("header", "step", "unit"),
    [
        ("date,area,cases", 1, "Cases a day."),
        ("week ending,area,cases", 7, "Cases a week."),
        ("date,area,in hospital", 1, "Patients in hospital."),
    ],
)
def test_a_steady_count_its_trend_and_its_forecast_are_drawn_level(header, step, unit):
    chart = charts.forecast_chart(outlook_of(header, {"England": lambda _: 700}, step), 0)
    drawn = {each.get("name"): each["y"] for each in chart.figure["data"]}
    assert chart.unit.startswith(unit) and set(drawn["Counts"]) == {700}
    assert [drawn["Trend"][-1], drawn["Forecast"][0]] == pytest.approx([700, 700], rel=0.1)


def test_health_regions_are_mapped_whole_about_no_change_and_grey_without_an_estimate():
    levels = {
        "London": lambda day: 50 * 1.03**day,
        "Midlands": lambda day: 900 * 0.97**day,
        "South West": lambda _: 0,
    }
    found = layers.map_of(outlook_of("date,nhs region,admissions", levels), PACK)
    for name, layer in found["layers"].items():
        values = dict(zip(found["map"]["codes"], layer["values"], strict=True))
        middle = np.mean(layer["extent"])
        assert layer["legend"]["ticktext"][1] == {"r": "1.00", "growth": "0%"}.get(name, "50%")
        assert values["Midlands"] < middle < values["London"]
        assert values["South West"] is None and values["North West"] is None
    features = json.loads(_boundaries(PACK, HEALTH)[0])["features"]
    assert [each["properties"]["code"] for each in features] == list(found["map"]["codes"])
    area = sum(shapely.geometry.shape(each["geometry"]).area for each in features)
    assert area == pytest.approx(shapely.area(PACK.shapes).sum(), rel=0.01)


def test_a_link_holds_a_disease_with_its_edits_and_a_bad_figure_is_named():
    figures = ("r0:2", "death_risk.3:1e-7", "death_risk.0:0")
    view = View(upload="a", disease="rsv", figures=figures, place="A, B & C", counts=("a", "b"))
    assert read_link(write_link(Link(Scenario(), view), "outlook")).view == view
    risks = (0, *PATHOGENS["rsv"].death_risk[1:3], 1e-7)
    assert disease_in(view).changes == {"r0": 2, "death_risk": risks}
    for figure in "r0:99", "r0.1:2", "title:1", "immune:1", "preset:1":
        with pytest.raises(InputError, match=figure.partition(":")[0]):
            disease_in(view.model_copy(update={"figures": (figure,)}))


def test_patients_counted_once_a_week_are_not_drawn_as_daily_counts():
    outlook = outlook_of("date,area,in hospital", {"England": lambda day: 500 + 10 * day / 7}, 7)
    points = charts.forecast_chart(outlook, 0).figure["data"][0]
    assert {date.fromisoformat(day).weekday() for day in points["x"]} == {5}
