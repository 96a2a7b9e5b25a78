"""Every file that can be made from finished runs, by name."""

import json
from collections.abc import Callable, Sequence
from datetime import date

from data.packs.boundaries import feature_collection
from data.packs.pack import Pack
from model.errors import InputError
from service.presentation.choice import Choice
from service.presentation.comparison import Option
from service.presentation.exports import futures, tables
from service.presentation.exports.briefing import as_html, contents
from service.presentation.exports.findings import findings_table
from service.presentation.exports.spreadsheets import as_csv, as_excel
from service.presentation.measures import MEASURES, units_of
from service.presentation.table import Table
from service.presentation.tradeoffs import Point
from service.presentation.warnings import as_json
from service.presentation.words import scoring_in_words

CONTENT_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "geojson": "application/geo+json",
    "json": "application/json",
    "html": "text/html",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
}
_TABLES: dict[str, Callable[[Sequence[Option]], Table]] = {
    "summary": tables.summary,
    "warnings": tables.warnings,
    "peaks": tables.peaks,
    "capacity": tables.capacity,
    "timeline": tables.timeline,
    "by-age": tables.by_age,
    "differences": tables.differences,
    "daily-by-region": tables.daily_by_region,
    "overflow": futures.overflow,
    "runs": futures.runs,
    "best": futures.best,
}
BRIEFINGS = "briefing.html", "briefing.docx"
FILES = ("results.xlsx", "map.geojson", *BRIEFINGS, *(f"{name}.csv" for name in _TABLES))
FRONTIER_FILES = ("frontier.csv", "frontier.xlsx")


def export(file: str, options: Sequence[Option], origin: str) -> bytes:
    """The content of the file of that name. `origin` is the server's address, for its links."""
    if file in BRIEFINGS:
        return export_briefing(file, Choice(tuple(options)), origin)
    if file == "map.geojson":
        return _geojson(options[0])
    if file == "results.xlsx":
        # Every region on every day would make a workbook slow to write and to open.
        left_out = {"daily-by-region"} | ({"differences", "best"} if len(options) == 1 else set())
        sheets = {name: make(options) for name, make in _TABLES.items() if name not in left_out}
        sheets["findings"] = findings_table(options)
        named = [(name, run.scenario, run.pack) for name, _, run in options]
        return as_excel(sheets | {"assumptions": tables.assumptions(named, origin)})
    if file not in FILES:
        raise InputError(f"there is no file called {file!r}, only: {', '.join(FILES)}")
    return as_csv(_TABLES[file.removesuffix(".csv")](options))


def export_briefing(file: str, choice: Choice, origin: str) -> bytes:
    """The content of a briefing, as HTML or as a Word file."""
    if file.endswith(".html"):
        return as_html(contents(choice, origin)).encode()
    from service.presentation.exports.word import as_word  # python-docx is slow to import.

    return as_word(contents(choice, origin))


def export_frontier(
    file: str,
    points: Sequence[Point],
    pack: Pack,
    harm: str,
    origin: str,
    cost: str = "social_cost",
) -> bytes:
    """The content of a CSV or Excel file that lists every policy of a frontier."""
    table = tables.frontier(points, pack, harm, cost)
    if file.endswith(".csv"):
        return as_csv(table)
    shared = points[0].policy.scenario.changed(plan=[], trigger=None)
    assumed = tables.assumptions([("Every policy", shared, pack)], origin)
    scoring = ("Every policy", "Period", scoring_in_words(shared), "")
    axes = ("Every policy", "Efficient in", f"{harm} and {cost}", "")
    return as_excel(
        {"policies": table, "assumptions": assumed._replace(rows=[scoring, axes, *assumed.rows])}
    )


def _geojson(option: Option) -> bytes:
    peaks = tables.peaks([option])
    regions = {
        row[2]: dict(zip(peaks.header, row, strict=True))
        for row in peaks.rows
        if row[1] == "region"
    }
    for _, level, code, _, people, measure, mean, low, high, _ in tables.summary([option]).rows:
        if level == "region":
            regions[code] |= {measure: mean, f"{measure}_low": low, f"{measure}_high": high}
            if MEASURES[measure].unit != "days":
                rate = None if mean is None else round(mean * 100_000 / people, 2)
                regions[code][f"{measure}_per_100k"] = rate
    collection = feature_collection(option.run.pack.shapes, list(regions.values()))
    about = {"warnings": as_json(option.run.warnings), "units": units_of(option.run.pack.country)}
    return json.dumps(collection | about, default=date.isoformat).encode()
