"""`wavebreak fit history` and `wavebreak fit import`."""

import sys
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from model.errors import InputError
from wavebreak.cli.shared import (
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
) -> None:
    """Fit contacts week by week to counts, as a baseline that scenarios can use."""
    from data.packs.evidence import evidence_of, observed_counts
    from model.regional.inputs.baselines.fit_warnings import fit_warnings
    from service.analysis.refits import fit_counts
    from service.presentation.refits import quality_table

    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = service.packs.default
        if file:
            from data.reading import MAX_BYTES, read_counts

            answers = dict(each.partition("=")[::2] for each in answer or ())
            reading = read_counts(read_file(file, MAX_BYTES), file.name, chosen, answers)
            refuse_open(reading.questions)
            for warning in reading.warnings:
                print(f"Warning: {warning}", file=sys.stderr)
            evidence = evidence_of(reading.measures, chosen, _day(start), _day(end))
        elif folder := observations(service, observed):
            evidence = evidence_of(observed_counts(folder, chosen), chosen, _day(start), _day(end))
        else:
            raise InputError(
                "there is nothing to fit to. Give a FILE, or run `wavebreak data fetch`"
            )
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
                **fit.quality.model_dump(mode="json"),
                "notes": notes,
                "warnings": [{"code": code, "text": text} for code, text in warnings],
            }
        )
    else:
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
