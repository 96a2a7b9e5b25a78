"""The schemas of the outlook's answer."""

from service.http.schemas import (
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Schema,
    list_of,
    map_of,
    named,
    object_with,
    or_null,
)

_FIGURE, _WORDS = or_null(NUMBER), or_null(TEXT)
_BAND = ("mean", "low", "high")


def _by_place(name: str) -> dict[str, Schema]:
    whole = {"allOf": [named(name), object_with(code=_WORDS)]}
    return {"whole": whole, "areas": map_of(named(name))}


def outlook_schemas() -> dict[str, Schema]:
    """The schema `Outlook` and its parts, by name."""
    weeks = or_null(list_of(object_with(week_ending=TEXT, median=NUMBER, low=NUMBER, high=NUMBER)))
    ahead = {"name": TEXT, "last_week": _FIGURE, "forecast": weeks, "no_forecast": _WORDS}
    series: dict[str, Schema] = {
        **dict.fromkeys(("measure", "first_date", "last_date"), TEXT),
        "level": {"enum": ["region", "health_region", "area", "whole"]},
        "weekly": FLAG,
        "incomplete_days": WHOLE,
    }
    by_week = list_of(NUMBER)
    errors = or_null(object_with(log_error=by_week, no_change_log_error=by_week, covered=_FIGURE))
    record = object_with(text=TEXT, dates=WHOLE, whole=errors, typical_area=errors)
    figures = "population", "chance_growing", "doubling_days", "halving_days"
    return {
        "PlaceForecast": object_with(**ahead)
        | {"description": "Weekly totals, or for beds the mean. `low` to `high` is the 90% range."},
        "PlaceOutlook": object_with(
            **ahead,
            **dict.fromkeys(figures, _FIGURE),
            growth=object_with(**dict.fromkeys(_BAND, _FIGURE)),
            no_r=_WORDS,
            beds_in=_WORDS,
            r=list_of(object_with(date=TEXT, **dict.fromkeys(_BAND, NUMBER))),
            counts=list_of(_FIGURE),
            trend=object_with(**dict.fromkeys(_BAND, list_of(_FIGURE))),
        )
        | {
            "description": "R is by day of infection. Counts and trend are daily from `first_date`."
        },
        "PlaceBeds": object_with(
            name=TEXT, beds=_FIGURE, patients=_FIGURE, forecast=weeks, chance_over=_FIGURE
        ),
        "Outlook": object_with(
            headline=TEXT,
            summary=list_of(TEXT),
            warnings=list_of(object_with(code=TEXT, text=TEXT)),
            simulated=FLAG,
            as_of=_WORDS,
            disease=named("DiseaseChoice"),
            **series,
            r_date=TEXT,
            watch_list=list_of(object_with(code=TEXT, name=TEXT, reason=TEXT)),
            **_by_place("PlaceOutlook"),
            forecasts=list_of(
                object_with(
                    **series,
                    leads=list_of(TEXT),
                    track_record=or_null(record),
                    **_by_place("PlaceForecast"),
                )
            ),
            capacity=map_of(object_with(date=TEXT, from_admissions=FLAG, **_by_place("PlaceBeds"))),
        ),
    }
