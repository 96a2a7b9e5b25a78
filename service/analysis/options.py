"""Running the scenarios that are to be set side by side."""

from collections.abc import Sequence
from dataclasses import replace

from service.core import Service
from service.execution.jobs import Ticket
from service.presentation.central import central_scenario
from service.presentation.choice import Choice
from service.presentation.comparison import Option, require_same_regions
from service.presentation.links import Pin
from service.presentation.palette import SERIES
from service.presentation.place_curves import focus_on
from service.presentation.places import chosen_place


def run_options(
    service: Service, pins: Sequence[Pin], ticket: Ticket | None = None, regions: Sequence[str] = ()
) -> list[Option]:
    """Each pinned scenario's run, under its pin's name and colour, following any `regions`."""
    return [
        Option(pin.name, SERIES[pin.colour], service.run(pin.scenario, regions, ticket))
        for pin in pins
    ]


def choice_of(
    service: Service, options: Sequence[Option], place: str = "", ticket: Ticket | None = None
) -> Choice:
    """The options with their runs of doing nothing, for the place with that code or name.

    A place that is unknown gives the nation, with a note that says so.
    """
    runs = [each.run for each in options]
    require_same_regions(runs)
    references = tuple(service.reference(run.scenario, (), ticket) for run in runs)
    return Choice(tuple(options), references, *chosen_place(runs[0].pack, place))


def with_central_runs(
    service: Service, choice: Choice, ticket: Ticket | None = None, regions: Sequence[str] = ()
) -> Choice:
    """The choice with a run on central assumptions for each option that has ranges, to be drawn."""
    runs = (row.option.run for row in choice.rows)
    middles = {run: middle for run in runs if (middle := central_scenario(run.scenario))}
    central = {run: service.run(middle, regions, ticket) for run, middle in middles.items()}
    return replace(choice, central=central)


def with_local_runs(service: Service, choice: Choice) -> Choice:
    """The choice with a run that follows its place for each row, central if the row has ranges."""
    if choice.place is None:
        return choice
    regions, runs = (
        focus_on(choice.runs[0].pack, choice.place),
        (each.option.run for each in choice.rows),
    )
    local = {
        run: service.run(central_scenario(run.scenario) or run.scenario, regions) for run in runs
    }
    return replace(choice, local=local)
