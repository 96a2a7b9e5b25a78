"""The `wavebreak` command.

Worker processes import this package as they start, so commands import what they need as they run.
"""

import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

import wavebreak.cli._start  # noqa: F401
from data.errors import WorkerError
from model.errors import InputError
from wavebreak.cli import (
    backtest,
    data,
    decide,
    fetch,
    fit,
    fit_health,
    fit_history,
    fit_household,
    national,
    outlook,
    pack,
    scenarios,
    serve,
)

cli = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
cli.command()(serve.serve)
cli.command()(outlook.outlook)
cli.command()(scenarios.run)
cli.command()(scenarios.compare)
cli.command()(decide.frontier)
cli.command()(decide.best)
cli.command()(national.optimise)
cli.command()(decide.report)
cli.command()(scenarios.presets)
cli.command()(scenarios.diseases)
cli.command()(scenarios.validate)
cli.command()(fit_health.tiers)
fit.commands.command()(fit_health.hospital)
fit.commands.command()(fit_household.household)
fit.commands.command()(fit_history.history)
fit.commands.command("import")(fit_history.import_fit)
cli.command()(backtest.backtest)
fit.commands.command()(national.national)
data.commands.command()(national.mobility)
cli.add_typer(fit.commands, name="fit")
data.commands.command()(fetch.fetch)
cli.add_typer(data.commands, name="data")
cli.add_typer(pack.commands, name="pack")
cli.command()(serve.keys)
cli.command("compile")(serve.compile_kernels)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"Wavebreak {version('wavebreak')}")
        raise typer.Exit


@cli.callback()
def _options(
    _version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Explore epidemic policy, region by region."""


def main() -> None:
    """Run the command in `sys.argv`. Bad input exits with 2, and a failure of the workers with 1."""
    # The matrices are small and the workers fill the cores, so BLAS threads only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal can show α.
    try:
        cli(prog_name="wavebreak")
    except (InputError, WorkerError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
