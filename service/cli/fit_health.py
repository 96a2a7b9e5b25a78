"""`wavebreak fit hospital`, `fit household` and `tiers`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from model.errors import InputError
from service.cli.fit import OutOption
from service.cli.shared import (
    JsonOption,
    PackOption,
    open_pack,
    print_json,
    print_table,
    progress_bar,
    status,
    write_file,
    writing,
)

HealthOption = Annotated[
    Path | None,
    typer.Option(help="The folder of health tables. By default, `health` beside the pack."),
]


def _save(out: Path | None, file: str, summary: Any, indent: int | None = 1) -> None:
    if out:
        with writing(out):
            out.mkdir(parents=True, exist_ok=True)
        write_file(out / file, json.dumps(summary, indent=indent).encode() + b"\n")


def hospital(
    pack: PackOption = None,
    observed: Annotated[
        Path | None, typer.Option(help="The folder that has observed.csv. By default, the pack's.")
    ] = None,
    health: HealthOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit the delays, and each health region's hospital scalings."""
    from data.health import HEALTH_FILE
    from data.health_fitting import fit_hospital
    from data.health_sources import find_health_folder

    chosen = open_pack(pack)
    observations = observed or chosen.folder
    with status("Fitting"):
        summary = fit_hospital(chosen, observations, find_health_folder(observations, health))
    _save(out, HEALTH_FILE, summary)
    if as_json:
        print_json(summary)
        return
    forms = (
        "{peak:,}",
        "{observed_peak:,}",
        "{peak_date}",
        "{observed_peak_date}",
        "{error[in_hospital]:.0%}",
    )
    print_table(
        ("In hospital", "Peak", "Observed", "Date", "Observed", "Daily error"),
        ((name, *(form.format(**row) for form in forms)) for name, row in summary["match"].items()),
    )


def household(
    pack: PackOption = None,
    health: HealthOption = None,
    sweeps: Annotated[
        int, typer.Option(min=300, help="The length of each of four chains.")
    ] = 18_000,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit the household model to the ten UK regions, by MCMC."""
    from data.health_fitting import fit_household
    from data.health_sources import find_health_folder
    from data.pack import BUILT_IN, HOUSEHOLD_FILE, load_pack

    sources = find_health_folder(open_pack(pack).folder, health)
    with progress_bar("Sampling", sweeps) as advance:
        summary = fit_household(load_pack(BUILT_IN), sources, sweeps, advance)
    _save(out, HOUSEHOLD_FILE, summary, indent=None)
    if as_json:
        print_json(summary)
        return
    print("Worst R-hat {r_hat:.3f}; fewest effective draws {effective_draws}.".format(**summary))
    if summary["r_hat"] > 1.05:
        print("The chains have not converged. Try more --sweeps.")
    within, after = summary["coverage_90"].values()
    print_table(
        ("Inside the 90% bands", "In sample", "Next four weeks"),
        ((name, f"{within[name]:.0%}", f"{after[name]:.0%}") for name in within),
    )


def tiers(
    form: Annotated[
        str, typer.Option(help="table, or text for an intercept in each area.")
    ] = "table",
    pack: PackOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit what each tier did to R, from the pack's tiers.csv or the one that `data fetch` made.

    With neither, show the fit that ships.
    """
    from data.pack import BUILT_IN, tiers_file
    from data.tiers import TierData, fit_tiers
    from data.upstream.install import full_pack_folder
    from data.upstream.tier_study import TIERS_FILE
    from service.config import Config

    if form not in ("table", "text"):
        raise InputError("this must be table or text", "--form")
    chosen = open_pack(pack)
    estimates = chosen.folder / TIERS_FILE
    if pack is None and chosen.folder == BUILT_IN:
        estimates = full_pack_folder(Config.from_environment().data_dir) / TIERS_FILE
    if estimates.exists():
        with progress_bar("Sampling", 4) as advance:
            data = TierData(estimates)
            summary = fit_tiers(data, "text" if form == "text" else "table", advance)
        _save(out, tiers_file(form), summary)
    elif summary := chosen.fitted(tiers_file(form)):
        summary["note"] = "This pack has no tiers.csv, so this is the fit that ships with it."
        if pack is None:
            summary["note"] += " `wavebreak data fetch` downloads the study's data."
    else:
        raise InputError(f"the pack {chosen.name} has no tiers.csv to fit to")
    if as_json:
        print_json(summary)
        return
    rows = [
        (
            tier,
            "{mean:.2f} ({low:.2f} to {high:.2f})".format(**effect),
            f"{summary['below_one'][tier]['mean']:.0%}",
        )
        for tier, effect in summary["effects"].items()
    ]
    print_table(("Tier", "Multiplies R by (95%)", "Areas below R = 1, had all been in it"), rows)
    print(f"\nWorst R-hat {summary['r_hat']:.3f}.", summary.get("note", ""))
