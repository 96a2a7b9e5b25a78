import csv
import io
import json

import openpyxl
import pytest
from shapely.geometry import shape

from service.presentation.exports.files import FILES
from service.presentation.links import Link, Pin, View, write_link
from tests.support import scenario

NAMES = ("=1+1", "<b>x</b>", "{=A1}", " @SUM(1)")
SMALL = {"runs": 4, "days": 200}
PINS = tuple(
    Pin(name=name, colour=slot, scenario=scenario(plan=[{"distancing": 0.5 - slot / 10}], **SMALL))
    for slot, name in enumerate(NAMES)
)


@pytest.fixture
def export(server):
    def export(file, page="compare"):
        link = server.url + write_link(Link(scenario(**SMALL), pins=PINS), page)
        status, content = server.request(f"/api/v1/export/{file}", {"link": link})
        assert status == 200, content
        return content

    return export


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def test_the_csv_and_the_map_hold_the_apis_figures_under_official_codes(export, server):
    answer = server.run(**SMALL)["regions"]["UKF21"]["deaths"]
    [row] = [
        r
        for r in rows(export("summary.csv", ""))
        if (r["code"], r["measure"]) == ("UKF21", "deaths")
    ]
    assert {name: float(row[name]) for name in answer} == pytest.approx(answer, abs=0.01)
    features = json.loads(export("map.geojson", ""))["features"]
    [leicester] = [each for each in features if each["properties"]["code"] == "UKF21"]
    assert leicester["properties"]["deaths"] == pytest.approx(answer["mean"], abs=0.01)
    assert shape(leicester["geometry"]).centroid.coords[0] == pytest.approx(
        (-1.13, 52.64), abs=0.03
    )


@pytest.mark.parametrize("file", [file for file in FILES if file.endswith(".csv")])
def test_no_name_in_a_csv_can_run_as_a_formula(export, file):
    table = rows(export(file))
    assert {"<b>x</b>", "' @SUM(1)"} <= {row["scenario"] for row in table}
    assert not any(cell.startswith("=") for row in table for cell in row.values())


def test_a_workbook_has_its_assumptions_and_no_formulas(export):
    book = openpyxl.load_workbook(io.BytesIO(export("results.xlsx")))
    assert {"summary", "timeline", "differences", "assumptions"} <= set(book.sheetnames)
    assert {cell.value for cell in book["summary"]["A"][1:]} == set(NAMES)
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}
    assert "Verity et al. (2020)" in {cell.value for cell in book["assumptions"]["D"]}


def test_a_briefing_keeps_names_as_text(export):
    page = export("briefing.html").decode()
    assert "&lt;b&gt;x&lt;/b&gt;" in page and "<b>x</b>" not in page


@pytest.mark.parametrize(
    ("file", "body"),
    [("x.csv", {"link": "#v=1&s=e30"}), ("summary.csv", {}), ("summary.csv", {"link": "#"})],
)
def test_a_bad_export_is_refused(server, file, body):
    assert server.request(f"/api/v1/export/{file}", body)[0] == 422


def test_the_api_takes_a_place_from_the_link_or_beside_it(server):
    def briefing(in_link, **beside):
        link = write_link(Link(scenario(**SMALL), View(place=in_link)))
        status, content = server.request("/api/v1/export/briefing.html", {"link": link, **beside})
        return status, content.decode()

    assert "<h1>Policy briefing: Leeds" in briefing("UKE42")[1]
    assert "no place called &#39;Atlantis&#39;" in briefing("Atlantis")[1]
    assert [briefing("", place=each)[0] for each in ("Atlantis", 3)] == [422, 422]
