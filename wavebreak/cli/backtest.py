"""`wavebreak backtest`: forecasts from past dates, scored against what then happened."""

import sys
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from model.calendar import DAY_ZERO
from model.errors import InputError
from wavebreak.cli.fit_history import ObservedOption, observations
from wavebreak.cli.shared import (
    JsonOption,
    PackOption,
    SchedulerOption,
    WorkersOption,
    date_option,
    open_service,
    print_json,
    print_table,
    run_job,
    status,
)

if TYPE_CHECKING:
    from data.packs.pack import Pack
    from model.health.pathogens import Pathogen


class Method(StrEnum):
    """What makes the forecasts."""

    OUTLOOK = "outlook"
    FIT = "fit"


def backtest(
    first: Annotated[
        datetime | None, date_option("--from", "The first forecast's date. For a pack, 2020-05-03.")
    ] = None,
    last: Annotated[
        datetime | None, date_option("--to", "The last one's. For a pack, 2021-02-21.")
    ] = None,
    observed: ObservedOption = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    method: Annotated[
        Method, typer.Option(help="The outlook's forecast, or a fitted history with contacts held.")
    ] = Method.OUTLOOK,
    hub: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Score a forecast hub's rounds instead.")
    ] = None,
    against: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Compare with others' daily forecasts.")
    ] = None,
    disease: Annotated[
        str | None,
        typer.Option(metavar="PRESET", help="By default COVID-19, or for a hub seasonal flu."),
    ] = None,
) -> None:
    """Forecast admissions from past dates, and score that against simple rules or a hub's models."""
    from data.packs.evidence import evidence_of, observed_counts
    from data.studies.forecast_archives import read_daily_forecasts
    from model.refit import outlook_backtest
    from model.refit.backtest import FIRST_ORIGIN, LAST_ORIGIN, fortnights
    from model.refit.period import natural_dates
    from service.analysis import refits
    from service.presentation.backtests import rival_table
    from service.presentation.refits import backtest_table

    if method is Method.FIT and (hub or against or disease):
        raise InputError(
            "only the outlook's forecast takes --hub, --against or --disease", "--method"
        )
    if hub:
        if observed or pack or against:
            raise InputError("a hub's folder holds its own places, counts and forecasts", "--hub")
        _score_hub(hub, _pathogen(disease or "influenza-seasonal"), first, last, as_json)
        return
    pathogen = _pathogen(disease or "covid-ancestral") if method is Method.OUTLOOK else None
    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = service.packs.default
        if not (folder := observations(service, observed)):
            scores = _record(chosen, method, is_wanted=not (first or last or against or disease))
        else:
            counts = observed_counts(folder, chosen)
            # From the first count, whatever its size: a threshold would depend on later counts.
            start = max(DAY_ZERO, natural_dates(counts, notable=0)[0])
            evidence = evidence_of(counts, chosen, start, None)
            if against and pathogen:
                theirs = read_daily_forecasts(against, chosen.country)
                theirs = {day: each for day, each in theirs.items() if _within(day, first, last)}
                scores = outlook_backtest.against(chosen.country, evidence, pathogen, theirs)
            else:
                origins = fortnights(
                    first.date() if first else FIRST_ORIGIN, last.date() if last else LAST_ORIGIN
                )
                if not origins:
                    raise InputError("this must not be before --from", "--to")
                scores = run_job(
                    service,
                    "Forecasting",
                    lambda job: refits.backtest(job, chosen, evidence, origins, pathogen),
                )
    if as_json:
        print_json(scores)
    else:
        print_table(*(rival_table if against else backtest_table)(scores))


def _within(day: date, first: datetime | None, last: datetime | None) -> bool:
    return (first or datetime.min).date() <= day <= (last or datetime.max).date()


def _pathogen(name: str) -> "Pathogen":
    from model.health.pathogens import PATHOGENS

    for preset, pathogen in PATHOGENS.items():
        if preset == name:
            return pathogen
    raise InputError(f"{name!r} is not one of: {', '.join(PATHOGENS)}", "--disease")


def _record(pack: "Pack", method: Method, is_wanted: bool) -> dict[str, Any]:
    """The scores that a pack holds. One from before the outlook has only those of its fit."""
    from data.packs.fit_files import BACKTEST_FILE, OUTLOOK_BACKTEST_FILE

    files = {Method.OUTLOOK: OUTLOOK_BACKTEST_FILE, Method.FIT: BACKTEST_FILE}
    for recorded in (method, Method.FIT):
        if is_wanted and (record := pack.fitted(files[recorded])):
            print(
                f"This is the pack's record for --method {recorded}."
                " To run it again, first run `wavebreak data fetch`.",
                file=sys.stderr,
            )
            return {**record, "recorded": True}
    raise InputError("the pack has no observed.csv. Give --observed, or run `wavebreak data fetch`")


def _score_hub(
    folder: Path, disease: "Pathogen", first: datetime | None, last: datetime | None, as_json: bool
) -> None:
    from data.studies.forecast_archives import read_hub
    from model.outlook.hub_backtest import score_seasons
    from service.presentation.backtests import hub_table

    with status("Forecasting each round"):
        rounds = [each for each in read_hub(folder) if _within(each.reference_date, first, last)]
        if not rounds:
            raise InputError("it has no round between those dates", "--hub")
        seasons = score_seasons(rounds, disease)
    if as_json:
        print_json(seasons)
        return
    print_table(*hub_table(seasons))
    if withheld := sum(each["withheld"] for each in seasons.values()):
        print(f"Wavebreak gave no forecast {withheld:,} times, and there has the baseline's score.")
