"""The warnings that stand beside every figure from a fitted baseline."""

from datetime import date, timedelta

import numpy as np

from model.age_bands import AGE_BANDS
from model.calendar import spoken
from model.health.pathogens import PATHOGENS
from model.population.country import Country
from model.population.history import History
from model.regional.inputs import fitted
from model.regional.inputs.baselines.fit_words import NORMAL_FROM, levels_of
from model.scenario import Scenario
from model.scenario.levers.declaration import Context
from model.scenario.plan import Phase
from model.scenario.premises import Premises
from model.wording import listed

_LEAST_NORMAL = 2 / 3  # Of the disease's R₀
_WEEKS_TO_TRUST, _GROWING = 2, 0.01  # The second is a day's growth.
_LOOSER = 1.05
_DAYS_TO_JUDGE = 12  # Of counts that a change has reached
_HIGHEST_LOCKDOWN = 0.4  # Of the disease's R₀
_UNFITTED = {
    "deaths": "deaths",
    "hospital": "hospital patients",
    "icu": "ICU patients",
    "regions": "each region",
}
_ASSUMED_DISEASE = (
    "The fit takes the disease to be COVID-19 as in 2020, with a week between infections. For any"
    " other, R, the number infected, the size of the wave and what measures do can be several times"
    " out, however well the counts are matched. Name the disease, and fit again."
)
_ASSUMED_NO_IMMUNITY = (
    "The fit takes nobody to be immune on its first day. If many were, from infection or vaccines,"
    " it reads that as fewer contacts, and overstates how large a wave could still come."
)


def fit_warnings(history: History, baseline: str) -> list[tuple[str, str]]:
    """The code and text of each warning about the fit that scenarios know as `baseline`.

    The shipped `fitted` is of COVID-19 from its arrival, so only a user's fit rests on assuming so.
    """
    warnings = [("poor_fit", history.poor_fit)] if history.poor_fit else []
    warnings += _unseen_measures_warnings(history) + _measures_warnings(history)
    if history.unfitted:
        names = listed([_UNFITTED[name] for name in history.unfitted])
        text = f"With no counts to fit to, figures for {names} are assumed, and can be far out."
        warnings.append(("assumed_figures", text))
    premises = history.premises or Premises()
    if baseline != "fitted" and premises.disease is None:
        warnings.append(("assumed_disease", _ASSUMED_DISEASE))
    says_immunity = premises.immune or premises.vaccination or any(premises.immune_shares)
    if baseline != "fitted" and not says_immunity:
        warnings.append(("assumed_no_immunity", _ASSUMED_NO_IMMUNITY))
    return warnings


def _time_to_show(premises: Premises) -> timedelta:
    disease = premises.pathogen or PATHOGENS["covid-ancestral"]
    return timedelta(round(disease.latent_days + disease.days_to_admission) + _DAYS_TO_JUDGE)


def _recent_change(history: History) -> date | None:
    """The day of a named change that is too new for the counts to show in full, if there is one."""
    if (premises := history.premises) is None:
        return None
    changes = premises.changes(history.start, history.end)
    return changes[-1] if changes and history.end - changes[-1] < _time_to_show(premises) else None


def _unseen_measures_warnings(history: History) -> list[tuple[str, str]]:
    """Where what is said to hold at the end is too new for the counts to show, or they belie it."""
    if (held := history.held) is None or (premises := history.premises) is None:
        return []
    to_show = _time_to_show(premises)
    weekly = fitted.r_without_immunity(history, history.contacts)
    now, most = weekly[0, -1], weekly[0].max()
    if changed := _recent_change(history):
        low, high = np.percentile(weekly[:, -1], [5, 95])
        text = (
            f"Measures changed on {spoken(changed)}, too lately for the counts to show it in full."
            f" R since then, {now:.2f} ({low:.2f} to {high:.2f}) if nobody were immune, is largely"
            " assumed, and every later figure rests on it."
        )
        return [("recent_change", text)]
    if held.at_end == "lockdown" and not premises.locked_on(history.end):
        earlier = weekly[0, : -to_show.days // 7 + 1]
        if now > _HIGHEST_LOCKDOWN * fitted.prior_r0(premises.pathogen) or (
            len(earlier) and now < _LEAST_NORMAL * earlier[-1]
        ):
            text = (
                f"The lockdown is given the last week's R of {now:.2f}, if nobody were immune. If it began"
                f" in the last {to_show.days} days, the counts do not show it in full, and these figures"
                " can be many times too high. Fit again, and say when it began."
            )
            return [("undated_change", text)]
    if held.at_end == "normal" and now < _LEAST_NORMAL * most:
        text = (
            f"Normal life is given the last week's R of {now:.2f}, though R was {most:.2f} earlier, if"
            " nobody were immune. If measures have only just ended, the counts do not show it, and these"
            " figures can be many times too low. Fit again with the lockdown's dates."
        )
        return [("undated_change", text)]
    return []


def _measures_warnings(history: History) -> list[tuple[str, str]]:
    levels, held, usual = (
        levels_of(history),
        history.held,
        fitted.prior_r0(fitted.pathogen_of(history)),
    )
    if held is None:
        disease = "this disease" if fitted.pathogen_of(history) else "COVID-19"
        text = (
            f"“Normal life” here is the fit's week of most contact, when R was {levels.normal:.1f}, against"
            f" about {usual:g} for {disease} with no measures. If measures were in force then, real"
            " reopening would bring a far larger wave than is shown. Fit counts from before any measures."
        )
        return [("no_normal_life", text)] if levels.normal < _LEAST_NORMAL * usual else []
    warnings, source = [], NORMAL_FROM[held.normal_from]
    if held.normal_from in ("disease", "above_end"):
        text = (
            f"The counts do not show normal life, so its R of {levels.normal:.1f} is assumed, from"
            f" {source}. R was {levels.at_end:.1f} at the end, if nobody were immune. What lifting or"
            " adding measures would do rests on that assumption."
        )
        warnings.append(("no_normal_life", text))
    elif held.normal_from == "steady":
        text = (
            f"The fit was not told what held, so its R of {levels.normal:.1f} with nobody immune is taken"
            " for normal life. If measures held, lifting them would bring a larger wave than is shown."
        )
        return [("assumed_normal_life", text)]
    elif held.normal_from == "highest":
        text = (
            f"“Normal life” is taken to be {source}, when R was {levels.normal:.1f} if nobody were immune."
            " If measures held then, lifting them would bring a larger wave than is shown."
        )
        warnings.append(("assumed_normal_life", text))
    if held.at_end is None:
        text = (
            "The fit was not told what held at its end, so going on as then is shown at no cost."
            " Fit again, and say whether it was normal life, some measures or a lockdown."
        )
        warnings.append(("assumed_no_measures", text))
    return warnings


def plan_warnings(history: History, scenario: Scenario, country: Country) -> list[tuple[str, str]]:
    """The warnings on what a scenario does after the end of a fit that has premises."""
    if history.premises is None:
        return []
    warnings, last_day = [], scenario.date_of(scenario.days - 1)
    trusted = history.end + timedelta(weeks=_WEEKS_TO_TRUST)
    country = country.in_bands(AGE_BANDS[4])
    changes = [
        phase.start
        for phase in scenario.plan
        if not phase.history
        and (phase.start < history.end or _against_end(history, phase, country) < 1 / _LOOSER)
    ]
    if (growth := history.growth_at_end or 0) > _GROWING and min([last_day, *changes]) > trusted:
        pace = (
            "are assumed to be growing"
            if _recent_change(history)
            else f"were doubling every {np.log(2) / growth:.0f} days"
        )
        text = (
            f"Infections {pace} on {spoken(history.end)}, and"
            " contacts stay as high as they were then. People seldom keep them up as a wave grows, so"
            f" figures after {spoken(trusted)} are a scenario, and can be several times too high."
            " For a forecast of the next four weeks, use the Outlook."
        )
        warnings.append(("growth_held", text))
    if loosening := _first_loosening(history, scenario, country):
        warnings.append(("plan_loosens", loosening))
    return warnings


def _against_end(history: History, phase: Phase, country: Country) -> float:
    """A phase's contacts in its own regions, as a share of those on the fit's last day."""
    at_end = fitted.rules(history, country, history.weeks - 1)
    context = Context(country, fitted.factors(history, country))
    people = country.population * country.select(phase.regions or country.codes, "plan")
    before, after = (
        np.einsum("abr,ar->", rules.contacts, people)
        for rules in (at_end, phase.rules(at_end, context))
    )
    return float(after / before)


def _first_loosening(history: History, scenario: Scenario, country: Country) -> str:
    """Words on the first phase from the fit's last day on that has more contact than that day."""
    if history.held is None or history.held.at_end == "normal":
        return ""
    for phase in sorted(scenario.plan, key=lambda each: each.start):
        if phase.start < history.end or scenario.day_of(phase.start) >= scenario.days:
            continue
        if (share := _against_end(history, phase, country)) > _LOOSER:
            return (
                f"Levers count from normal life, so the phase from {spoken(phase.start)} has"
                f" {share - 1:.0%} more contact than there was on {spoken(history.end)}. To add"
                " to what held then, choose “Follow the baseline's own history”."
            )
    return ""
