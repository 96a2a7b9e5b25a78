"""`wavebreak run`, `compare`, `presets`, `diseases` and `validate`."""

import json
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from model.errors import InputError
from wavebreak.cli.shared import (
    JsonOption,
    PackOption,
    RangesOption,
    SchedulerOption,
    WorkersOption,
    open_pack,
    open_service,
    print_json,
    print_table,
    status,
    write_file,
)
from wavebreak.sources import DEFAULT_ORIGIN as DEFAULT_ORIGIN
from wavebreak.sources import find_scenario as find_scenario
from wavebreak.sources import name_for as name_for
from wavebreak.sources import own_name

if TYPE_CHECKING:
    from service.presentation.run import Run

AgeBandsOption = Annotated[int | None, typer.Option(help="4 or 16.")]


def _as_file(suffix: str, name: str, finished: "Run") -> bytes:
    from service.presentation.answers import answer
    from service.presentation.comparison import Option
    from service.presentation.exports.files import export
    from service.presentation.palette import SERIES

    file = {".csv": "summary.csv", ".xlsx": "results.xlsx", ".geojson": "map.geojson"}.get(suffix)
    if file is None:
        return json.dumps(answer(finished), indent=2).encode()
    return export(file, [Option(name, SERIES[0], finished)], DEFAULT_ORIGIN)


def run(
    scenario: Annotated[str, typer.Argument(help="A preset's name, a JSON file or a link.")],
    runs: Annotated[int | None, typer.Option(help="How many runs to average.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same runs.")] = None,
    age_bands: AgeBandsOption = None,
    out: Annotated[
        Path | None, typer.Option(help="Also write a .json, .csv, .xlsx or .geojson file.")
    ] = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    ranges: RangesOption = None,
) -> None:
    """Run one scenario."""
    from service.presentation import leading
    from service.presentation.answers import answer
    from service.presentation.headlines import headlines
    from service.presentation.sentences import beneath_headlines
    from service.presentation.words import scenario_in_words

    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = find_scenario(
            scenario, service, runs=runs, seed=seed, age_bands=age_bands, pack=pack, ranges=ranges
        )
        with status("Running"):
            finished = service.run(chosen)
    figures = answer(finished)
    if out:
        write_file(out, _as_file(out.suffix.lower(), name_for(scenario, chosen), finished))
    if as_json:
        print_json(figures)
        return
    print(leading.question(finished), leading.answer(finished), "", sep="\n")
    print(scenario_in_words(chosen, finished.pack), "", sep="\n")
    print_table(("", "Average", "9 runs in 10"), headlines(finished).values())
    print("", *beneath_headlines(finished), sep="\n")
    cautions = (f"Warning: {each.text}" for each in finished.warnings)
    print("", *cautions, *figures["notes"], f"Link: {figures['link']}", sep="\n")


def compare(
    scenarios: Annotated[list[str], typer.Argument(help="Presets' names, JSON files or links.")],
    measure: Annotated[
        str, typer.Option(help="The harm or cost that decides the best.")
    ] = "deaths",
    runs: Annotated[int | None, typer.Option(help="How many runs to average.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same runs.")] = None,
    ranges: RangesOption = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
) -> None:
    """Set scenarios side by side, with the chance that each is best."""
    from service.presentation.answers import answer
    from service.presentation.comparison import (
        Option,
        chance_of_best,
        comparison_table,
        named_warnings,
    )
    from service.presentation.exports.findings import differences_in_words, which_is_best
    from service.presentation.measures import COSTS, HARMS
    from service.presentation.naming import names_for
    from service.presentation.palette import SERIES

    if len(scenarios) < 2:
        raise InputError("give at least two scenarios to compare")
    if measure not in (*HARMS, *COSTS):
        raise InputError(f"this must be one of {', '.join((*HARMS, *COSTS))}", "--measure")
    changes = {"runs": runs, "seed": seed, "ranges": ranges, "pack": pack}
    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = [find_scenario(text, service, **changes) for text in scenarios]
        names = list(map(name_for, scenarios, chosen))
        if len(chosen) <= len(SERIES):
            names = names_for(chosen, list(map(own_name, scenarios)), service.pack_for(chosen[0]))
        names = [
            f"{name} ({at})" if names.count(name) > 1 else name for at, name in enumerate(names, 1)
        ]
        with status("Running"):
            options = list(map(Option, names, cycle(SERIES), map(service.run, chosen)))
    best, changed = which_is_best(options, measure), differences_in_words(options, measure)
    if as_json:
        each = [
            {"name": name, "chance_of_best": chance, **answer(finished)}
            for (name, _, finished), chance in zip(
                options, chance_of_best(options, measure), strict=True
            )
        ]
        print_json({"measure": measure, "findings": [*best, *changed], "scenarios": each})
        return
    print_table(*comparison_table(options, measure))
    cautions = (f"Warning: {text}" for text in named_warnings(options))
    print("", " ".join(best), *changed, *cautions, sep="\n")


def presets(pack: PackOption = None, as_json: JsonOption = False) -> None:
    """List the preset policies."""
    from model.scenario.presets import presets_on
    from model.scenario.supplies import residents_of
    from service.presentation.words import policy_in_words

    chosen = open_pack(pack)
    scenarios = presets_on(chosen.name, residents_of(chosen.country))
    if as_json:
        print_json({name: scenario.as_json() for name, scenario in scenarios.items()})
    else:
        rows = ((name, " ".join(policy_in_words(each, chosen))) for name, each in scenarios.items())
        print_table(("Preset", "Policy"), rows)


def diseases(as_json: JsonOption = False) -> None:
    """List the diseases from which a new outbreak can start, with their sources."""
    from service.presentation.diseases import diseases as listing

    if as_json:
        print_json(listing())
        return
    for name, each in listing().items():
        print(f"{name}: {each['title']}, R0 {each['r0']:g}")
        print(f"  Source: {each['source']}\n  Ranges: {each['ranges']['source']}")


def validate(
    pack: PackOption = None,
    age_bands: AgeBandsOption = None,
    as_json: JsonOption = False,
    measures: Annotated[bool, typer.Option("--measures", help="Only the measures' table.")] = False,
) -> None:
    """Print our figures beside published ones: the study's policies, and two other models' measures."""
    from service.analysis.validation import compare_measures, compare_presets
    from service.presentation import validation

    with open_service(pack=pack) as service, status("Running the presets"):
        like = service.scenario({} if age_bands is None else {"age_bands": age_bands})
        rows = [] if measures else compare_presets(service, like)
        outside = compare_measures(service, like) if measures or not as_json else []
    if as_json:
        presets = [row._asdict() | {"paper": row.paper._asdict()} for row in rows]
        print_json(presets + [row._asdict() for row in outside])
        return
    if rows:
        print(validation.as_markdown(rows), end="\n\n")
    print(validation.table_as_markdown(validation.yardstick_table(outside)), end="\n\n")
    print(validation.yardsticks_in_words(outside))
