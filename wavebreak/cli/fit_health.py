"""`wavebreak fit hospital` and `tiers`."""

from pathlib import Path
from typing import Annotated

import typer

from model.errors import InputError
from wavebreak.cli.fit import OutOption
from wavebreak.cli.fit_household import household as household
from wavebreak.cli.health_options import HealthOption, save_summary
from wavebreak.cli.shared import (
    JsonOption,
    PackOption,
    open_pack,
    print_json,
    print_table,
    progress_bar,
    status,
)


def hospital(
    pack: PackOption = None,
    observed: Annotated[
        Path | None, typer.Option(help="The folder that has observed.csv. By default, the pack's.")
    ] = None,
    health: HealthOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Fit the delays, the risks by age, and each health region's hospital scalings."""
    from data.packs.health import HEALTH_FILE
    from data.studies.health_fitting import fit_hospital
    from data.studies.health_sources import find_health_folder

    chosen = open_pack(pack)
    observations = observed or chosen.folder
    with status("Fitting"):
        summary = fit_hospital(chosen, observations, find_health_folder(observations, health))
    save_summary(out, HEALTH_FILE, summary)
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


def tiers(
    form: Annotated[
        str, typer.Option(help="table, or text for an intercept in each area.")
    ] = "table",
    pack: PackOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
    from_cases: Annotated[
        bool,
        typer.Option(
            "--from-cases", help="Estimate R from the pack's cases, even if tiers.csv has an rt."
        ),
    ] = False,
    disease: Annotated[
        str | None,
        typer.Option(metavar="PRESET|JSON", help="For R from cases. By default, covid-ancestral."),
    ] = None,
) -> None:
    """Fit what each tier did to R, from the pack's tiers.csv or the one that `data fetch` made.

    With neither, show the fit that ships. Without an rt column, R is estimated from the cases.
    """
    from data.packs.pack import BUILT_IN
    from data.studies.summaries import tiers_file
    from data.studies.tiers import TierData, estimates_from_pack, has_estimates
    from data.studies.upstream.install import full_pack_folder
    from data.studies.upstream.tier_study import TIERS_FILE
    from model.scenario.outbreak import DiseaseChoice
    from model.tiers.fit_summary import fit_tiers
    from model.tiers.from_cases import WARNING
    from service.config import Config
    from wavebreak.outlooks import chosen_disease

    if form not in ("table", "text"):
        raise InputError("this must be table or text", "--form")
    chosen = open_pack(pack)
    estimates = chosen.folder / TIERS_FILE
    if pack is None and chosen.folder == BUILT_IN:
        estimates = full_pack_folder(Config.from_environment().data_dir) / TIERS_FILE
    from_cases = from_cases or (estimates.exists() and not has_estimates(estimates))
    if disease and not from_cases:
        raise InputError("this is for R from cases, so add --from-cases", "--disease")
    if estimates.exists():
        choice = chosen_disease(disease) or DiseaseChoice()
        with progress_bar("Sampling", 4) as advance:
            data = (
                estimates_from_pack(estimates, open_pack(str(estimates.parent)), choice.pathogen)
                if from_cases
                else TierData(estimates)
            )
            summary = fit_tiers(data, "text" if form == "text" else "table", advance)
        if from_cases:
            summary["disease"] = choice.model_dump(exclude_none=True)
            summary["note"] = (
                f"For {choice.pathogen.title}, in the {summary['areas']} regions with tiers and"
                f" enough cases. {WARNING}"
            )
        save_summary(out, tiers_file(form), summary)
    elif not from_cases and (summary := chosen.fitted(tiers_file(form))):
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
