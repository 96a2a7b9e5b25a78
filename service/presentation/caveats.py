"""What the model cannot tell you. Every page and briefing shows these same words."""

from collections.abc import Sequence
from typing import NamedTuple

from model.regional.inputs.baselines import KINDS, baseline_of
from model.scenario import Scenario
from model.scenario.futures import UNCERTAIN, in_doubt, matters
from model.wording import listed


class Caveat(NamedTuple):
    """A limit of the model, and the kinds of baseline to which it applies."""

    title: str
    text: str
    baselines: tuple[str, ...] = tuple(KINDS)
    needs_measures: bool = False


CAVEATS = (
    Caveat(
        "The study baseline overstates immunity",
        "The study baseline has about 30% of England infected by August 2020. The REACT-2 antibody"
        " survey of 20 June to 13 July 2020 measured 6.0% (London 13.0%, South West 2.8%). So the"
        " baseline overstates immunity, and understates deaths per infection.",
        ("study",),
    ),
    Caveat(
        "A range holds only the doubt that you give it",
        "A range holds 9 runs in 10. Unless ranges are turned on, every run has the same assumptions,"
        " though doubt about them matters far more than chance. With ranges on, each assumption varies"
        " apart from the others, and the model itself is still taken to be right.",
        ("study", "outbreak"),
    ),
    Caveat(
        "The study baseline's dates run about ten days late",
        "The model is fitted to the days on which cases were reported, not the days on which"
        " people fell ill. So its first lockdown starts near 2 April 2020, not on 23 March.",
        ("study",),
    ),
    Caveat(
        "A fitted baseline knows the past, and not why it happened",
        "Its ranges hold chance and doubt about the fitted values, but not about the model itself."
        " Normal life and lockdown are the weeks that it was told of, or else are assumed. A what-if"
        " assumes that people would later have behaved as they really did, though with fewer cases"
        " they might not have. After the last date, contacts and severity stay as they were.",
        ("fitted",),
    ),
    Caveat(
        "A new outbreak is only as good as its assumptions",
        "Every age catches it alike unless immune, and nobody keeps apart when ill unless the plan"
        " says so. A lockdown leaves the share of contacts that you set. One"
        " strain spreads at a time, so a variant is the old one changing as it takes over.",
        ("outbreak",),
    ),
    Caveat(
        "These are scenarios, not forecasts",
        "Vaccines, variants, seasons and waning immunity are there only if you add them, and people"
        " change their contacts only when the plan does. Care homes and hospitals are not"
        " modelled as places of infection. Use it to compare policies with each other.",
    ),
    Caveat(
        "Hospital figures and tiers rest on 2020",
        "Capacity is the pack's beds (in England, all of 2019–20's), with no surge. Other patients"
        " take beds, and going over raises deaths, only if you say so. Tier effects are associations,"
        " measured on top of national rules and before later variants. QALYs count deaths only.",
    ),
    Caveat(
        "Social cost counts contacts only",
        "It is the number of contacts that people forgo, each worth the same, up to the last day,"
        " even after the epidemic has died out. It is not money, schooling or well-being. “Days of"
        " lockdown” is how long a national lockdown would take to cost as many contacts.",
    ),
    Caveat(
        "Output lost is a first estimate",
        "It scales what Britain's lockdowns did to each industry, and adds absence from work. It leaves"
        " out fear, lasting harm and public spending. Masks, testing, border and travel measures,"
        " vaccines and antivirals cost nothing here. Lives are never added to money.",
    ),
    Caveat(
        "Measures hold for as long as you set them",
        "People comply as much in the last month as in the first, and those who comply are like those"
        " who do not. Households and chains of contacts are averaged, not followed one by one.",
        needs_measures=True,
    ),
    Caveat(
        "One region's figures are less sure than the nation's",
        "A region's contacts are fitted to its own counts, if there are any. Cases depend on its testing,"
        " and where a county spans several regions its cases were shared out by population.",
        ("study", "fitted"),
    ),
)


def _kinds(scenarios: Sequence[Scenario]) -> list[str]:
    return list(dict.fromkeys(baseline_of(each).kind for each in scenarios))


def standing_caveat(scenarios: Sequence[Scenario]) -> str:
    """The one sentence that stands beside every figure from these scenarios."""
    only, *others = _kinds(scenarios)
    if others:
        return "These use different baselines, each with its own limits."
    doubts = [in_doubt(each) for each in scenarios]
    if not any(doubts):
        return KINDS[only].caveat
    if not all(doubts):
        return f"{KINDS[only].premise} Only some of these have ranges, so the others look too sure."
    names = [each.title for name, each in UNCERTAIN.items() if any(name in own for own in doubts)]
    sources = ["the fit"] if KINDS[only].is_fitted else []
    shown = f"Ranges include doubt about {listed(sources + names)}"
    left_out = [
        UNCERTAIN[name].title
        for name in ("r0" if only == "outbreak" else "transmission", "severity")
        if UNCERTAIN[name].title not in names and not KINDS[only].is_fitted
    ]
    return f"{KINDS[only].premise} {shown}{f', but not {listed(left_out)}' if left_out else ''}."


def caveats_for(scenarios: Sequence[Scenario]) -> list[Caveat]:
    """The limits of the model that apply to any of these scenarios."""
    kinds, has_measures = (
        set(_kinds(scenarios)),
        any(matters(each, "measures") for each in scenarios),
    )
    return [
        limit
        for limit in CAVEATS
        if kinds & set(limit.baselines) and (has_measures or not limit.needs_measures)
    ]
