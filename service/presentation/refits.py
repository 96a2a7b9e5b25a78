"""Tables of a fitted history's quality, and of its backtest."""

from typing import Any

import numpy as np

from data.packs.fit_files import FitFile
from model.population.history import History
from model.regional.inputs.baselines.fit_words import levels_of, premise_rows
from model.regional.inputs.fitted import r_without_immunity
from model.scenario.premises import Premises
from model.wording import percent
from service.presentation.table import Table

MEASURE_NAMES = {
    "cases": "Cases",
    "admissions": "Admissions",
    "in_hospital": "People in hospital",
    "in_icu": "People in ICU",
    "deaths": "Deaths",
}


def quality_table(fit: FitFile, nation: str) -> Table:
    """The fit's error in each measure, and the share infected, for the nation and each health region."""
    quality = fit.quality
    measures = [name for name in MEASURE_NAMES if name in quality.errors]
    misfits = [
        by_place for name in measures for key, by_place in quality.errors.items() if key == name
    ]
    rows = [
        (
            place,
            *(f"{each.weekly:.0%} ({each.total:+z.0%})" if each else "–" for each in errors),
            percent(round(infected, 3)),
        )
        for place, infected, *errors in zip(
            [*fit.health_regions, nation], quality.infected, *misfits, strict=True
        )
    ]
    error = "Error" if fit.version > 1 else "The best fit's error, not its runs',"
    header = (
        f"{error} in a typical week (and in all)",
        *(MEASURE_NAMES[name] for name in measures),
    )
    return Table((*header, "Infected by the end"), [rows[-1], *rows[:-1]])


def premises_table(history: History) -> Table:
    """What a fit was told or assumed, and the R that it found."""
    r0, low, high = r0_of(history)
    rows = [
        *((about, value) for about, value, _ in premise_rows(history)),
        (
            "R₀, in normal life",
            f"{r0:.2f} ({low:.2f} to {high:.2f})" if low else f"{r0:.2f}, assumed",
        ),
        ("R at the end, if nobody were immune", f"{levels_of(history).at_end:.2f}"),
    ]
    return Table(("About this fit", ""), rows)


def r0_of(history: History) -> tuple[float, float | None, float | None]:
    """R in normal life if nobody were immune, and its 90% interval. An assumed one has none."""
    normal = [history.normal_and_lockdown(draw)[0] for draw in range(len(history.contacts))]
    by_draw = r_without_immunity(history, np.array(normal))
    best, low, high = np.r_[by_draw[0], np.percentile(by_draw, [5, 95])].round(3).tolist()
    if history.held and history.held.normal_from in ("disease", "above_end"):
        return best, None, None
    return best, low, high


def fit_as_json(history: History) -> dict[str, Any]:
    """A fit's disease, immunity and measures, and the R that it found, for programs."""
    premises, levels, held = history.premises or Premises(), levels_of(history), history.held
    return {
        "premises": premises.model_dump(mode="json", exclude_none=True),
        "disease": premises.disease.preset if premises.disease else None,
        "immune": list(premises.immune_shares),
        "at_end": held.at_end if held else None,
        **dict(zip(("r0", "r0_low", "r0_high"), r0_of(history), strict=True)),
        "normal_from": held.normal_from if held else "highest",
        "r_in_lockdown": round(levels.lockdown, 3),
        "r_at_end": round(levels.at_end, 3),
        "distancing_at_end": levels.distancing,
        "growth_at_end": history.growth_at_end,
    }


def backtest_table(scores: dict[str, Any]) -> Table:
    """The backtest's error and coverage at each horizon, beside the errors of two naive rules."""
    rows = [
        (
            f"{ahead} days ahead",
            *(f"{scores[ahead][rule]:.3f}" for rule in ("model", "persistence", "trend")),
            f"{scores[ahead]['coverage_90']:.0%}",
        )
        for ahead in scores
        if ahead.isdigit()
    ]
    return Table(
        ("Mean absolute log error", "Model", "No change", "Same growth", "Within the 90% band"),
        rows,
    )
