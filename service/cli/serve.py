"""`wavebreak serve` and `wavebreak compile`."""

from importlib import import_module
from typing import Annotated

import typer

from service.cli.shared import PackOption, SchedulerOption, WorkersOption


def serve(
    host: Annotated[str | None, typer.Option(help="By default, 127.0.0.1.")] = None,
    port: Annotated[int | None, typer.Option(help="By default, 8050.")] = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    pack: PackOption = None,
) -> None:
    """Serve the dashboard and the API.

    Each option can also be a variable, such as WAVEBREAK_PORT.
    """
    from service import server
    from service.config import Config

    config = Config.from_environment(
        host=host, port=port, workers=workers, scheduler=scheduler, pack=pack
    )
    config.export()
    # Loaded by name, as any WSGI server would load it.
    server.serve(import_module("app").server, config)


def compile_kernels() -> None:
    """Compile the engine now, so that the first run need not wait."""
    from service import household, tasks

    tasks.compile_kernels()
    tasks.compile_national_kernels()
    household.project("London", "deaths", compliance=1, quarantine=0, icu_trigger=False)
