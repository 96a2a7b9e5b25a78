"""The settings that only a modeller needs. `assets/controls.js` binds them."""

from typing import Any

from dash import html

from components.explore.labels import LABELS
from components.fields import choice, field, number
from model.scenario import MAX_DAYS, MAX_RUNS, MAX_SEED

MODES = {"stochastic": "Included", "deterministic": "Averaged out"}
_UNFITTED = "The regional factors are not refitted, so the first wave changes too."


def _chosen(path: str, labels: dict[Any, str], explanation: str) -> html.Div:
    name = path.replace("_", "-")
    why = html.P(id=f"{name}-why", className="note why")
    return field(LABELS[path], html.Div([choice(name, LABELS[path], labels), why]), explanation)


def _typed(path: str, explanation: str, *limits: float, name: str = "") -> html.Div:
    box = number(name or path.replace("_", "-"), LABELS[path], *limits)
    return field(LABELS[path], box, explanation)


def shortest_lockdown() -> html.Div:
    """The box for the least time for which a trigger holds."""
    explanation = "The fewest days for which the tighter rules hold.\nIt is L in the study."
    return _typed("trigger.min_days", explanation, 1, MAX_DAYS, name="trigger-days")


def _study_only() -> list[Any]:
    risks = [
        _typed(
            "transmission",
            f"The chance that one contact passes it on. {_UNFITTED}\nIt is α, 0.055 in the study.",
            *(0, 1, 0.001),
        ),
        _typed(
            "symptomatic_contact",
            f"The share of their contacts that people keep while ill. {_UNFITTED}"
            "\nIt is κ, 0.5 in the study.",
            *(0, 1, 0.05),
        ),
    ]
    return [
        _chosen(
            "symptomatic",
            {"low": "Low", "high": "High"},
            "Low is 25% of working-age adults, and high is double that."
            "\nIt is p in the study, from the ONS in July 2020.",
        ),
        _chosen("age_bands", {4: "4", 16: "16"}, "How many age groups the model follows."),
        html.Div(risks, className="pairs"),
    ]


def advanced() -> list[Any]:
    """The controls under Advanced settings."""
    numbers = [
        _typed(
            "life_shortening",
            "The share by which those who die had less life ahead than others of their age."
            "\nIt changes only the QALYs lost.",
            *(0, 1, 0.05),
        ),
        _typed("days", "How far to run, from the baseline's first day.", 1, MAX_DAYS),
        _typed("runs", "More runs give steadier ranges, and take longer.", 1, MAX_RUNS),
        _typed("seed", "The same seed always gives the same runs.", 0, MAX_SEED),
    ]
    return [
        html.Div(_study_only(), id="study-fields"),
        _chosen(
            "fatality",
            {"low": "Low", "central": "Central", "high": "High"},
            "The published estimate by age, or either end of its interval."
            "\nIt is f in the study, for each case with symptoms.",
        ),
        _chosen(
            "mode",
            MODES,
            "Whether luck decides who is infected, or every run follows the average."
            "\nThese are the stochastic model and its deterministic mean-field form.",
        ),
        html.Div(numbers, className="pairs"),
    ]
