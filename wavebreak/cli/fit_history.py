"""`wavebreak fit history` and `wavebreak fit import`."""

import json
import sys
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from model.errors import InputError
from wavebreak.cli.shared import (
    DiseaseOption,
    FigureOption,
    JsonOption,
    PackOption,
    SchedulerOption,
    WorkersOption,
    date_option,
    open_service,
    print_json,
    print_table,
    read_file,
    refuse_open,
    run_job,
    write_file,
)
from wavebreak.services import LOCAL_OWNER

if TYPE_CHECKING:
    from data.packs.pack import Pack
    from model.refit.period import DatedCounts
    from service.core import Service

_FETCHED_PACK = "england-full"
ObservedOption = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="The folder of observed.csv. By default, the pack's."),
]


def _day(moment: datetime | None) -> date | None:
    return moment.date() if moment else None


def observations(service: "Service", given: Path | None) -> Path | None:
    """The folder of observed.csv: the one given, the pack's own, or that of the fetched pack."""
    from data.packs.observed import OBSERVED_FILE

    pack: Pack = service.packs.default
    fetched = [service.data_dir / "packs" / _FETCHED_PACK] if pack.has_built_in_regions else []
    return given or next(
        (each for each in (pack.folder, *fetched) if (each / OBSERVED_FILE).exists()), None
    )


def _value(text: str) -> Any:
    """A number, several with commas between them, or else the text itself."""
    try:
        values = json.loads(
            f"[{text.strip().strip('[]')}]".replace("[.", "[0.").replace(",.", ",0.")
        )
    except (ValueError, RecursionError):
        return text
    return values[0] if len(values) == 1 else values


def fields_in(pairs: list[str] | None, flag: str) -> dict[str, Any]:
    """The values that a repeated `flag` gives as NAME=VALUE, by name."""
    fields = {}
    for pair in pairs or ():
        name, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"write {pair!r} as NAME=VALUE", flag)
        fields[name] = _value(text)
    if isinstance(fields.get("order"), int):
        fields["order"] = [fields["order"]]
    return fields


def _lockdown(text: str) -> dict[str, str]:
    first, colon, last = text.partition(":")
    if not colon:
        raise InputError("write its first and last day, as 2020-11-05:2020-12-01", "--lockdown")
    return {"from": first, "to": last}


def history(
    file: Annotated[
        Path | None, typer.Argument(help="Your counts. By default, the pack's observed.csv.")
    ] = None,
    start: Annotated[
        datetime | None,
        date_option("--from", "The history's first day."),
    ] = None,
    end: Annotated[datetime | None, date_option("--to", "Its last day.")] = None,
    answer: Annotated[
        list[str] | None, typer.Option(metavar="KEY=VALUE", help="As for `wavebreak data read`.")
    ] = None,
    observed: ObservedOption = None,
    out: Annotated[Path | None, typer.Option(help="Also write the fit to this file.")] = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    disease: DiseaseOption = None,
    figure: FigureOption = None,
    immune: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE",
            help="On the first day, such as 0.3, or four by age. By default, the disease's own.",
        ),
    ] = None,
    vaccination: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="A field of a scenario's vaccination. It needs from=DATE and doses_per_day=N.",
        ),
    ] = None,
    at_end: Annotated[
        str | None,
        typer.Option(metavar="normal|measures|lockdown", help="What held on the last day."),
    ] = None,
    measures_from: Annotated[
        datetime | None, date_option("--measures-from", "Life was normal before this day.")
    ] = None,
    lockdown: Annotated[
        list[str] | None,
        typer.Option(metavar="FIRST:LAST", help="A lockdown's days, as 2020-11-05:2020-12-01."),
    ] = None,
    infer_measures: Annotated[
        bool,
        typer.Option(
            "--infer-measures",
            help="Take the weeks of most and least contact as normal life and lockdown.",
        ),
    ] = False,
) -> None:
    """Fit contacts week by week to counts, as a baseline that scenarios can use."""
    from data.packs.evidence import evidence_of, observed_counts
    from model.regional.inputs.baselines.fit_warnings import fit_warnings
    from model.scenario.premises import read_premises
    from service.analysis.refits import fit_counts
    from service.presentation.refits import fit_as_json, premises_table, quality_table

    if figure and not disease:
        raise InputError("name the disease whose figures these replace, with --disease", "--figure")
    premises = read_premises(
        disease=disease and {"preset": disease} | fields_in(figure, "--figure"),
        immune=None if immune is None else _value(immune),
        vaccination=fields_in(vaccination, "--vaccination") or None,
        at_end=at_end,
        measures_from=_day(measures_from),
        lockdowns=[_lockdown(each) for each in lockdown or ()],
        infer_measures=infer_measures,
    )
    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = service.packs.default
        if file:
            from data.reading import MAX_BYTES, read_counts

            answers = dict(each.partition("=")[::2] for each in answer or ())
            reading = read_counts(read_file(file, MAX_BYTES), file.name, chosen, answers)
            refuse_open(reading.questions)
            for warning in reading.warnings:
                print(f"Warning: {warning}", file=sys.stderr)
            counts: Mapping[str, DatedCounts] = reading.measures
        elif folder := observations(service, observed):
            counts = observed_counts(folder, chosen)
        else:
            raise InputError(
                "there is nothing to fit to. Give a FILE, or run `wavebreak data fetch`"
            )
        evidence = evidence_of(counts, chosen, _day(start), _day(end), premises)
        title = file.name if file else chosen.title
        content = run_job(service, "Fitting", lambda job: fit_counts(job, chosen, evidence, title))
        if out:
            write_file(out, content)
        baseline = service.fits.add(content, LOCAL_OWNER, limited=False)
        fit = service.fits.file(chosen, baseline)
    fitted = fit.history_on(chosen.country)
    notes, warnings = fitted.notes, fit_warnings(fitted, baseline)
    if as_json:
        places = [*fit.health_regions, chosen.title]
        print_json(
            {
                "baseline": baseline,
                "places": places,
                **fit_as_json(fitted),
                **fit.quality.model_dump(mode="json"),
                "notes": notes,
                "warnings": [{"code": code, "text": text} for code, text in warnings],
            }
        )
    else:
        print_table(*premises_table(fitted))
        print()
        print_table(*quality_table(fit, chosen.title))
        print("", *(f"Warning: {text}" for _, text in warnings), sep="\n")
        print("", *notes, f'Use it in a scenario as "baseline": "{baseline}"', sep="\n")


def import_fit(file: Annotated[Path, typer.Argument(help="A fit that was exported.")]) -> None:
    """Install a fit from a file, and print the name by which scenarios know it."""
    from data.packs.fit_files import MAX_FIT_BYTES

    with open_service() as service:
        print(
            service.fits.add(read_file(file, MAX_FIT_BYTES), LOCAL_OWNER, file.name, limited=False)
        )
