"""`wavebreak frontier`, `wavebreak best` and `wavebreak report`."""

from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from wavebreak.cli.scenarios import find_scenario
from wavebreak.cli.shared import (
    JsonOption,
    PackOption,
    RangesOption,
    SchedulerOption,
    WorkersOption,
    open_service,
    print_json,
    print_table,
    run_job,
    status,
    write_file,
)
from wavebreak.sources import DEFAULT_ORIGIN, link_in, own_name

_COSTS = "social_cost, economic_cost or school_days_lost"
_FLAGS = {
    name: f"--{name.replace('_', '-')}"
    for name in (
        "budget",
        "deaths",
        "icu",
        "levers",
        "economic_cost",
        "school_days_lost",
        "share",
        "lower",
        "allow",
    )
} | {"within_capacity": "--icu capacity"}


def frontier(
    scenario: Annotated[
        str, typer.Argument(help="Its assumptions are used, and its policy is judged.")
    ] = "distancing",
    runs: Annotated[int | None, typer.Option(help="Runs of each policy. By default, 8.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same runs.")] = None,
    harm: Annotated[str, typer.Option(help="What to trade against the cost.")] = "deaths",
    out: Annotated[Path | None, typer.Option(help="Also write a .csv or .xlsx file.")] = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    cost: Annotated[str, typer.Option(help=f"The cost: {_COSTS}.")] = "social_cost",
    ranges: RangesOption = None,
) -> None:
    """Run the study's grid of policies, and give a menu of options and the efficient ones."""
    from service.analysis.frontier import FRONTIER_RUNS, on_frontier_terms, run_frontier
    from service.analysis.standings import menu_of, standing_of
    from service.presentation import warnings
    from service.presentation.costs import COST_TITLES, cost_figure, known_costs, require_known
    from service.presentation.exports.files import export_frontier
    from service.presentation.measures import COSTS, HARMS, MEASURES
    from service.presentation.standing import NOT_A_LENGTH
    from service.presentation.tradeoffs import (
        frontier_notes,
        frontier_rows,
        points_that_beat,
        scored_period,
        warnings_of_score,
    )
    from service.presentation.words import count, policy_in_words, scoring_in_words

    if harm not in HARMS:
        raise InputError(f"this must be one of {', '.join(HARMS)}", "--harm")
    if cost not in COSTS:
        raise InputError(f"this must be {_COSTS}", "--cost")
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError("the file's name must end in .csv or .xlsx", "--out")
    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = find_scenario(scenario, service, seed=seed, pack=pack, ranges=ranges)
        chosen = on_frontier_terms(chosen, FRONTIER_RUNS if runs is None else runs)
        regions = service.pack_for(chosen)
        require_known([cost], chosen, regions)
        standing = standing_of(service, chosen)
        own = standing.score
        points = run_job(
            service, "Running policies", lambda job: run_frontier(job, service, chosen)
        )
        menu = menu_of(service, standing, points, harm, cost)
    rows = frontier_rows(points, harm, regions, cost)
    cautions, notes = (
        warnings_of_score(chosen, own, regions),
        frontier_notes(chosen, cost, chosen.runs),
    )
    for row, beats in zip(rows, points_that_beat(own.outcomes, points, harm, cost), strict=True):
        row["beats_scenario"] = bool(beats)
    if out:
        write_file(
            out, export_frontier(out.name.lower(), points, regions, harm, DEFAULT_ORIGIN, cost)
        )
    if as_json:
        about = {"scored": scored_period(chosen), "warnings": warnings.as_json(cautions)}
        found = {"cost": cost, "notes": notes, "menu": menu.as_json(), "policies": rows}
        print_json({"scenario": chosen.as_json(), **about, **found})
        return
    print(menu.sentence(), menu.own_in_words(), sep="\n")
    print_table(*menu.table())
    for option, step in zip(menu.options, menu.steps(), strict=True):
        print(f"{option.letter}: {option.standing.words} {step}".strip())
    print(NOT_A_LENGTH, "\nEvery efficient policy:", sep="\n")
    best = sorted(
        ((row, point) for row, point in zip(rows, points, strict=True) if row["efficient"]),
        key=lambda pair: (pair[0][cost], pair[0]["social_cost"]),
    )
    others = known_costs(chosen, regions)[1:]
    print_table(
        (
            "Contacts forgone",
            MEASURES[harm].title,
            *map(COST_TITLES.__getitem__, others),
            "Policy",
            "Warnings",
        ),
        (
            (
                count(row["social_cost"]),
                count(row[harm]),
                *(cost_figure(name, row[name], regions) for name in others),
                " ".join(policy_in_words(point.policy.scenario, regions)),
                warnings.in_brief(warnings_of_score(point.policy.scenario, point, regions)),
            )
            for row, point in best
        ),
    )
    beaten = sum(row["beats_scenario"] for row in rows)
    print(
        f"\n{len(best)} of {len(rows)} policies are efficient. {beaten} beat yours on both counts."
    )
    print(
        scoring_in_words(chosen),
        *notes,
        *(f"Warning, for yours: {each.text}" for each in cautions),
        sep="\n",
    )


def _caps_in(text: str) -> dict[str, float | None]:
    caps: dict[str, float | None] = {}
    for name, equals, cap in (each.partition("=") for each in text.replace(",", " ").split()):
        try:
            caps[name] = float(cap) if equals else None
        except ValueError:
            raise InputError(f"give a share, such as {name}=0.6", f"--allow {name}") from None
    return caps


def best(
    scenario: Annotated[str, typer.Argument(help="Its assumptions are used.")] = "distancing",
    budget: Annotated[
        float | None, typer.Option(help="The most social cost, as days of lockdown.")
    ] = None,
    deaths: Annotated[float | None, typer.Option(help="The most deaths.")] = None,
    icu: Annotated[
        str | None,
        typer.Option(
            help="The most people in ICU under the plan, or 'capacity' for the free beds."
        ),
    ] = None,
    levers: Annotated[
        str | None,
        typer.Option(help="Those that may be used, with commas. By default, all but the measures."),
    ] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same search.")] = None,
    pack: PackOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonOption = False,
    economic_cost: Annotated[
        float | None,
        typer.Option(help="The most output lost, in the pack's currency, such as 50e9."),
    ] = None,
    school_days_lost: Annotated[
        float | None, typer.Option(help="The most pupil-days lost.")
    ] = None,
    share: Annotated[
        float | None,
        typer.Option(
            help="Keep the limits in this share of futures, such as 0.9, and not on average."
        ),
    ] = None,
    lower: Annotated[
        str | None, typer.Option(help=f"With a ceiling on harm, the cost to lower: {_COSTS}.")
    ] = None,
    allow: Annotated[
        str,
        typer.Option(
            help="Measures that may be added, with any caps: isolation,masks=0.6. Those with no cost in the"
            " model (masks, border, travel, testing) are unused without a cap."
        ),
    ] = "",
    ranges: RangesOption = None,
) -> None:
    """Search for the best policy within your limits."""
    from model.regional.policy.designs import LEVER_NAMES
    from service.analysis.search import best_policy
    from service.presentation.search import naming_control, read_limits, verdict

    names = LEVER_NAMES if levers is None else levers.replace(",", " ").split()
    budgets = {
        "budget": budget,
        "economic_cost": economic_cost,
        "school_days_lost": school_days_lost,
    }
    terms = {"share": share, "lower": lower, "levers": names, "allow": _caps_in(allow)}
    limits = read_limits(budgets | {"deaths": deaths, "icu": icu} | terms, _FLAGS)
    with open_service(pack=pack, workers=workers, scheduler=scheduler) as service:
        chosen = find_scenario(scenario, service, seed=seed, pack=pack, ranges=ranges)
        try:
            found = run_job(
                service, "Searching", lambda each: best_policy(each, service, chosen, limits)
            )
        except InputError as error:
            raise naming_control(error, _FLAGS) from None
    if as_json:
        print_json(found)
    else:
        cautions = (f"Warning: {each['text']}" for each in found["warnings"])
        print(
            *verdict(found, limits), *found["notes"], *cautions, f"Link: {found['link']}", sep="\n"
        )


def report(
    scenarios: Annotated[
        list[str],
        typer.Argument(help="Up to six presets, files or links. The first is the yardstick."),
    ],
    out: Annotated[
        Path, typer.Option(help="The briefing (.html or .docx), or the results (.xlsx).")
    ],
    url: Annotated[str, typer.Option(help="The server that its link opens.")] = DEFAULT_ORIGIN,
    pack: PackOption = None,
    ranges: RangesOption = None,
    place: Annotated[
        str | None,
        typer.Option(
            help="One page on this region, health region or authority. By default, a link's."
        ),
    ] = None,
) -> None:
    """Write a briefing. A link from the Compare page brings all of its scenarios."""
    from model.scenario import Scenario
    from service.analysis.ranges import with_ranges
    from service.presentation.places import chosen_place
    from service.presentation.search import naming_control
    from wavebreak.reports import file_for, report_on

    file = file_for(out, "--out")
    with open_service(pack=pack) as service, status("Running"):
        named: list[tuple[str | None, Scenario]] = []
        for text in scenarios:
            chosen = find_scenario(text, service, pack=pack)
            link = link_in(text)
            on_pack = {"pack": chosen.pack} if pack else {}
            pinned = (
                [(pin.name, pin.scenario.changed(**on_pack)) for pin in link.pins] if link else []
            )
            named += pinned or [(own_name(text), chosen)]
            if link and place is None and file.startswith("briefing."):
                found, _ = chosen_place(service.pack_for(chosen), link.view.place)
                place = link.view.place if found else None
        if ranges is not None:
            named = [(name, with_ranges(each, ranges)) for name, each in named]
        try:
            content = report_on(service, named, file, url, place or "")
        except InputError as error:
            raise naming_control(error, {"place": "--place"}) from None
    write_file(out, content)
    print(f"Wrote {out}")
