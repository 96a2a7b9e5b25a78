"""How far to trust one scenario: a verdict and five lines, from it and from the shipped tests."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from data.packs.fit_files import BACKTEST_FILE, FitFile
from data.packs.pack import BUILT_IN, Pack, read_json
from data.studies.summaries import FIT_FILE
from model.calendar import spoken
from model.regional.inputs.baselines import baseline_of
from model.scenario import Scenario
from model.scenario.baseline_rules import RANGED_FIELDS, kind_of
from model.scenario.futures import UNCERTAIN, in_doubt, matters
from model.scenario.levers.contacts import Distancing
from model.scenario.levers.declaration import Grounds
from model.scenario.outbreak import DiseaseChoice
from model.wording import listed
from service.presentation.refits import MEASURE_NAMES
from service.presentation.warnings import Caution, to_show

# The diseases whose waves docs/diseases.md sets beside England's real ones
SET_BESIDE_REAL_WAVES = ("influenza-seasonal", "influenza-2009-observed", "rsv")
_GRAVEST = 2
_GROUNDS: dict[Grounds, str] = {
    "counts": "Fitted to counts",
    "studies": "From studies of COVID-19",
    "flu": "From studies of flu",
    "models": "From other models, not from trials",
    "assumed": "Assumed",
}
_USES = {
    "study": "Use it to see how policies compare."
    " Do not take it for what happened in 2020, or plan on its figures.",
    "fitted": "Use it to ask what else might have happened in 2020. It says nothing of a disease today.",
    "own fit": "Use it to compare options over the next few weeks. For a forecast, use the Outlook.",
    "outbreak": "Use it to compare options and to see how bad things could be."
    " Do not quote it as a forecast.",
}


class Trust(NamedTuple):
    """What a scenario is fit to be used for, and the five things that this rests on."""

    verdict: str
    what: str
    ranges: str
    measures: str
    tested: str
    warnings: str


def trust_in(
    scenario: Scenario, pack: Pack, fit: FitFile | None, warnings: Sequence[Caution] | None
) -> Trust:
    """How far to trust a scenario. `fit` is its baseline's, and `warnings` are None until it has run."""
    known = [Caution(*each) for each in baseline_of(scenario).warnings(pack.country)]
    return Trust(
        _verdict(scenario, known),
        _what(scenario, pack, fit),
        _ranges(scenario),
        _measures(scenario, pack),
        _tested(scenario, pack),
        _warnings(known if warnings is None else warnings, is_final=warnings is not None),
    )


def _verdict(scenario: Scenario, known: Sequence[Caution]) -> str:
    if any(each.code == "poor_fit" for each in known):
        return "Do not rely on it: the fit does not follow its own counts."
    if scenario.outbreak and not {"r0", "severity"} <= set(in_doubt(scenario)):
        return "Use it only to compare options. Its figures look surer than they are, and are no forecast."
    return _USES[kind_of(scenario.baseline)]


def _named(disease: DiseaseChoice) -> str:
    return f"“{disease.pathogen.title}”" + (", with your changes" if disease.changes else "")


def _what(scenario: Scenario, pack: Pack, fit: FitFile | None) -> str:
    if scenario.outbreak:
        disease = scenario.outbreak.disease
        check = "The model has not been checked against an outbreak of this disease."
        if disease.preset in SET_BESIDE_REAL_WAVES and not disease.changes:
            check = "Only the size of its wave has been checked, against England's real ones."
        elif disease.preset == "covid-ancestral":
            check = "The model has been fitted to COVID-19 in England, but these figures have not."
        return f"An imagined outbreak in {pack.title}: {_named(disease)}. {check}"
    if fit is None:
        check = "It is fitted to the cases of that spring, and overstates immunity."
        if not pack.fitted(FIT_FILE):
            check = "These regions have no record of a fit to their own cases."
        return f"A published study's model of COVID-19 in 2020, run on {pack.title}. {check}"
    disease_of_fit = fit.premises.disease if fit.premises else None
    name = _named(disease_of_fit) if disease_of_fit else "COVID-19"
    dates = f"{spoken(fit.start)} to {spoken(fit.end)}"
    return f"A what-if on a fit of {name} to counts from {dates}. {closeness_in_words(fit)}".strip()


def closeness_in_words(fit: FitFile) -> str:
    """A sentence on how closely a fit follows the nation's counts, or nothing if it has none."""
    gaps = [
        f"{national.weekly:.0%} for {title[0].lower()}{title[1:]}"
        for measure, title in MEASURE_NAMES.items()
        for key, (*_, national) in fit.quality.errors.items()
        if key == measure and national
    ]
    return f"In a typical fitted week it is out by {listed(gaps)}." if gaps else ""


def _ranges(scenario: Scenario) -> str:
    doubts, has_chance = in_doubt(scenario), scenario.mode == "stochastic"
    is_fitted = baseline_of(scenario).is_fitted
    held = (["chance", "the fit"] if is_fitted else ["chance"]) if has_chance else []
    held += [UNCERTAIN[name].title for name in doubts]
    certain = [
        UNCERTAIN[name].title
        for name in RANGED_FIELDS[kind_of(scenario.baseline)]
        if name not in doubts and matters(scenario, name) and not (is_fitted and name == "severity")
    ]
    opening = f"They allow for {listed(held)}{' alone' if held == ['chance'] else ''}."
    left_out = listed([*certain, "how people would really behave", "faults in the model itself"])
    if not held or scenario.distinct_runs == 1:
        return f"There are none, as this is a single run. It leaves out all doubt, as about {left_out}."
    return f"{opening} They leave out doubt about {left_out}."


def _lockdown_grounds(scenario: Scenario, pack: Pack) -> Grounds:
    if history := pack.country.histories.get(scenario.baseline):
        return "counts" if history.held is None or history.held.saw_lockdown else "assumed"
    return "counts" if scenario.baseline == "study" and pack.fitted(FIT_FILE) else "assumed"


def _measures(scenario: Scenario, pack: Pack) -> str:
    grounds: dict[str, Grounds] = {}
    for lever, value in (each for phase in scenario.plan for each in phase.levers):
        if isinstance(lever, Distancing):
            if value < 1:
                grounds["what a lockdown does"] = _lockdown_grounds(scenario, pack)
        elif lever.rests_on:
            grounds[lever.noun or lever.field] = lever.rests_on
    if trigger := scenario.trigger:
        if trigger.action == "tiers":
            grounds["tiers"] = "studies"
        else:
            grounds["what a lockdown does"] = _lockdown_grounds(scenario, pack)
    if scenario.vaccination:
        grounds["the vaccine"] = "assumed"
    if drugs := scenario.antivirals:
        is_usual = drugs.against_death == type(drugs).model_fields["against_death"].default
        grounds["antivirals"] = "flu" if is_usual else "assumed"
    if not grounds:
        return "It adds none."
    groups = [
        f"{title}: {listed(names)}."
        for kind, title in _GROUNDS.items()
        if (names := [name for name, own in grounds.items() if own == kind])
    ]
    edited = " You have changed how well some work." if scenario.measures else ""
    return f"{' '.join(groups)}{edited} That people keep to them is your assumption."


def backtest_of(pack: Pack) -> dict[str, Any]:
    """The record of forecasts from past dates: the pack's own, or else England's."""
    record: dict[str, Any] = pack.fitted(BACKTEST_FILE) or read_json(BUILT_IN / BACKTEST_FILE)
    return record


def _tested(scenario: Scenario, pack: Pack) -> str:
    if scenario.baseline == "study" and (fit := pack.fitted(FIT_FILE)):
        errors = fit["out_of_sample"][scenario.symptomatic]
        return (
            f"In the month after its fit, new cases were out by {abs(errors['national_new']):.0%} in"
            f" the nation and {errors['median_region_new']:.0%} in a typical region. Later waves are"
            " untested."
        )
    record = backtest_of(pack)
    worst = max(each["28"]["model"] for each in record["by_origin"].values())
    years = listed(sorted({day[:4] for day in record["by_origin"]}))
    result = (
        f"to {record['pack'].title()}'s counts of {years}, its admissions four weeks ahead were"
        f" typically out by a factor of {math.exp(record['28']['model']):.1f}, and on the worst date"
        f" by {math.exp(worst):.1f}."
    )
    if baseline_of(scenario).is_fitted:
        return f"Fitted {result} Nothing further ahead has been tested."
    return f"An imagined outbreak has no test. Even fitted {result} Expect larger errors here."


def _warnings(warnings: Sequence[Caution], is_final: bool) -> str:
    texts = to_show(warnings)
    if not is_final:
        return " ".join([*texts[:_GRAVEST], "The scenario is being run, to look for any."])
    more = len(texts) - _GRAVEST
    rest = [f"Explore shows {more} more."] if more > 0 else []
    return " ".join([*texts[:_GRAVEST], *rest]) or "None, beyond the limits above."
