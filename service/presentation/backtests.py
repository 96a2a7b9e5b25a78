"""Tables that set our forecasts beside other people's."""

from typing import Any

from service.presentation.table import Table

_MODELS = {
    "wavebreak": "Wavebreak",
    "ensemble": "The hub's ensemble",
    "baseline": "The hub's baseline",
}


def hub_table(seasons: dict[str, dict[str, Any]]) -> Table:
    """Each season's weighted interval scores, relative to the baseline's, and the bands' cover."""
    rows = [
        (
            f"{season}, {found['rounds']} rounds",
            _MODELS[name],
            f"{scores['relative_wis']:.2f}",
            f"{scores['coverage_90']:.0%}",
        )
        for season, found in seasons.items()
        for name, scores in found["models"].items()
    ]
    return Table(("Season", "Forecast", "Relative WIS", "Within the 90% band"), rows)


def rival_table(scores: dict[str, dict[str, Any]]) -> Table:
    """The errors of our forecast, another's and no change, on the dates that they share."""
    rows = [
        (
            f"{ahead} days ahead",
            str(found["dates"]),
            *(f"{found[rule]:.3f}" for rule in ("model", "theirs", "persistence")),
        )
        for ahead, found in scores.items()
    ]
    return Table(("Mean absolute log error", "Dates", "Wavebreak", "Theirs", "No change"), rows)
