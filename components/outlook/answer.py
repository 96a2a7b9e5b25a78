"""The Outlook page's answer: an outlook as text, charts and a map, or what stands in its way."""

import re
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from components.channels import Reply, Request
from components.explore.counts import CURVE_OF
from components.outlook import charts, layers
from components.outlook.question import Asked, read_question
from components.outlook.watch import watched_areas
from components.theme import chart_layout
from data.errors import Missing
from model.errors import InputError
from model.outlook.outlook import Outlook
from service.analysis.outlook import Choices, example_outlook, upload_outlook
from service.core import Service
from service.http.web import json_body, viewer
from service.presentation import outlook_words as words
from service.presentation.outlook_answers import hub_csv
from service.presentation.outlook_warnings import forecast_warnings, outlook_warnings
from service.presentation.table import Table

if TYPE_CHECKING:
    from data.reading import Question

_CHARTS = {
    "forecast": charts.forecast_chart,
    "r-chart": charts.r_chart,
    "beds-chart": charts.beds_chart,
}
_NO_TABLE, _NO_FIGURE = Table((), []), {"data": [], "layout": chart_layout()}
_POOR_RECORD = ("worse_than_no_change", "narrow_ranges")
_NOT_YOURS = (
    "Its owner has not shared it, or it is no longer on this server. A link does not share a file:"
    " its owner must press Share."
)


def _outlook(service: Service, asked: Asked) -> tuple[Outlook, str]:
    """The outlook and, if its file had to be taken in its own areas, a sentence on why."""
    from data.reading.observations import OpenQuestions

    view = asked.view
    if not view.upload:
        return example_outlook(service, asked.pack), ""
    choices = Choices(asked.disease, view.as_of, view.counted or None, view.own_areas)
    find = partial(upload_outlook, service, viewer(), view.upload, asked.pack)
    try:
        return find(choices), ""
    except InputError as error:
        if view.own_areas or error.field or isinstance(error, Missing | OpenQuestions):
            raise
        why = f"There is no map, since the file does not fit the pack: {_cause(error)}"
        try:
            return find(choices._replace(any_areas=True)), why
        except InputError as again:
            raise (again if isinstance(again, OpenQuestions) else error) from None


def _cause(error: InputError) -> str:
    """An error as a sentence, less its advice for the command line."""
    return re.sub(r"\.? ?[^.]*--any-areas.*|\.$", "", error.message) + "."


def forecast_file(service: Service) -> bytes:
    """The forecasts of the outlook that the request's body names, in the hubverse format."""
    return hub_csv(_outlook(service, read_question(service, json_body()))[0])


def reply(service: Service, question: Request) -> Reply:
    """The outlook that the page asks for, or the file's open questions, or why there is none."""
    from data.reading.observations import OpenQuestions

    asked = read_question(service, question)
    if not asked.view.upload:
        return _found(*_outlook(service, asked), asked, None)
    file = None
    try:
        upload, _, is_own = service.uploads.visible(viewer(), asked.view.upload)
        file = {"name": upload.name, "own": is_own, "shared": upload.shared}
        file |= {"answered": bool(upload.answers)}
        return _found(*_outlook(service, asked), asked, file)
    except Missing:
        return _obstacle("This file cannot be shown", _NOT_YOURS, None)
    except OpenQuestions as unsettled:
        about = "It can be read in more than one way. Answer, and the outlook will follow."
        if not is_own:
            about = "It can be read in more than one way, and its owner has not said which."
        table = _questions(unsettled.questions) if is_own else _NO_TABLE
        return _obstacle(f"How should {upload.name} be read?", about, file, table)
    except InputError as error:
        return _obstacle(f"{upload.name} gives no outlook", words.capitalised(_cause(error)), file)


def _questions(questions: Sequence["Question"]) -> Table:
    def control(each: "Question") -> dict[str, Any]:
        choice = {"choose": "outlookAnswer", "key": each.key, "value": None}
        return choice | {"label": each.text, "options": list(each.options.items())}

    return Table(("Question", "Answer"), [(each.text, control(each)) for each in questions])


def _obstacle(title: str, about: str, file: Any, questions: Table = _NO_TABLE) -> Reply:
    """A reply with no outlook, which also wipes the last one from the page."""
    wiped = [f"{name}-{part}" for name in (*_CHARTS, "outlook-map") for part in ("title", "unit")]
    wiped += ["outlook-headline", "forecast-record", "forecast-warning"]
    text = {"outlook-obstacle-title": title, "outlook-obstacle-words": about}
    return Reply(
        dict.fromkeys(wiped, "") | text,
        {"outlook-questions": questions, "outlook-table": _NO_TABLE},
        dict.fromkeys([*_CHARTS, "outlook-map"], _NO_FIGURE),
        {"file": file, "asking": bool(questions.rows)},
        partial=True,
    )


def _found(outlook: Outlook, why_no_map: str, asked: Asked, file: Any) -> Reply:
    ahead, places = outlook.main, outlook.main.series.places
    codes = places.codes[:-1]
    place = codes.index(asked.view.place) if asked.view.place in codes else places.areas
    drawn = {name: chart(outlook, place) for name, chart in _CHARTS.items()}
    has_forecast = ahead.forecast.withheld[place] is None
    poor = [each.text for each in forecast_warnings(outlook, ahead) if each.code in _POOR_RECORD]
    text = {
        "outlook-headline": words.headline(outlook),
        "forecast-record": words.record_sentence(outlook, ahead, place) if has_forecast else "",
        "forecast-warning": " ".join(poor) if has_forecast else "",
        **{f"{name}-title": each.title for name, each in drawn.items()},
        **{f"{name}-unit": each.unit for name, each in drawn.items()},
    }
    cautions = [each.text for each in outlook_warnings(outlook) if each.code != "simulated"]
    if why_no_map:
        cautions.insert(0, why_no_map)
    elif places.areas < 2:
        cautions.append("These counts are for one place, so there is no map and no watch list.")
    found = {
        **_places(outlook),
        **_measures(outlook, asked),
        "place": codes[place] if place < places.areas else "",
        "disease": outlook.disease.preset,
        "cautions": [each for each in cautions if each not in text["forecast-warning"]],
        "charts": [name for name, each in drawn.items() if each.figure],
        "hasOwnAreas": outlook.observations.country is None,
        "hasForecast": any(None in each.forecast.withheld for each in outlook.forecasts),
    }
    table = _NO_TABLE
    if places.level == "area":
        heading, table = layers.table_of(outlook)
        text |= heading
    elif places.areas:
        found |= layers.map_of(outlook, asked.pack)
    figures = {name: each.figure or _NO_FIGURE for name, each in drawn.items()}
    # A file's answers and sharing can change, so the browser remembers only the example.
    data = {"file": file, "found": found}
    return Reply(text, {"outlook-table": table}, figures, data, partial=file is not None)


def _places(outlook: Outlook) -> dict[str, Any]:
    places = outlook.main.series.places
    areas = zip(places.codes[:-1], places.names[:-1], strict=True)
    return {
        "whole": words.capitalised(places.names[-1]),
        "areas": sorted(areas, key=lambda area: area[1].casefold()),
        "watched": watched_areas(outlook),
    }


def _measures(outlook: Outlook, asked: Asked) -> dict[str, Any]:
    """The measures that R could rest on, the one that it does, and its curve in Explore."""
    counted = [each.series.measure for each in outlook.forecasts]
    is_unnamed = outlook.observations.is_unnamed
    offered = {name: words.capitalised(words.NOUNS[name]) for name in counted}
    if is_unnamed:
        named = {name: words.capitalised(noun) for name, noun in words.NOUNS.items()}
        offered = {"": "Say what it counts…"} | named
    elif asked.view.counted:
        offered = {"": "Whichever serves best"} | offered
    return {
        "measures": list(offered.items()),
        "measure": "" if is_unnamed else counted[0],
        "curve": next((CURVE_OF[each] for each in counted if each in CURVE_OF), "ill"),
    }
