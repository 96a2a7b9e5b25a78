"""`wavebreak pack`."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.shared import JsonOption, PackOption, open_pack, print_json, status, writing

commands = typer.Typer(
    help="Check or build a region pack.", no_args_is_help=True, rich_markup_mode=None
)


@commands.command()
def check(
    name_or_folder: Annotated[str | None, typer.Argument(metavar="[NAME|DIR]")] = None,
    pack: PackOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read a pack, and say what it holds or what is wrong with it."""
    chosen = open_pack(name_or_folder or pack)
    country, notes = chosen.country, chosen.defaults_used("low")
    regions, people = len(country.codes), int(country.residents.sum())
    if as_json:
        facts = {"regions": regions, "population": people, "age_from": country.age_from}
        print_json({"name": chosen.name, "version": chosen.version, **facts, "notes": notes})
    else:
        holds = f"{regions} regions, {people:,} people, {len(country.age_from)} age bands"
        print(f"{chosen.name}: {holds} (version {chosen.version})", *notes, sep="\n")


@commands.command()
def build_england(
    source: Annotated[Path, typer.Argument(help="The full England pack.")],
    districts: Annotated[Path, typer.Argument(help="The ONS district boundaries of 2019.")],
    out: Annotated[Path, typer.Option(help="Where to write the pack.")],
) -> None:
    """Rebuild the built-in England pack, with its fits."""
    from data import build_england as builder

    with status("Building") as progress, writing(out):
        builder.build_england(source, districts, out, progress)
    print(f"Built {out}")
