"""Which option is best, in words: one sentence, how sure it is, and what each step buys and costs.

Lives are never added to money, so an option is called best only if it is no worse on any of them.
"""

from itertools import pairwise

import numpy as np

from data.packs.fit_files import FITTED_FILE
from model.numerics.estimate import estimate
from model.wording import listed
from service.presentation import leading
from service.presentation.choice import Choice, capital
from service.presentation.comparison import Option, is_chance_alone
from service.presentation.doubt import footing, hollow_lead
from service.presentation.overflow import NO_BED
from service.presentation.pairing import TIE, has_ranges, share_in_words
from service.presentation.rounding import WORTH_SAYING, digits_known
from service.presentation.traits import SUPPLIES, label_of
from service.presentation.warnings import IN_BRIEF
from service.presentation.words import count, money

_TOO_IMMUNE = (
    "This baseline has far too many people immune, so it can miss a large wave when measures end:"
    " check the choice on “Fitted to 2020”."
)
_UNLIKELY = 0.25  # A greater chance of overflowing is never called staying within capacity.
_NEGLIGIBLE = 0.002  # Of a cost: a smaller difference decides nothing.
_COSTS = "economic_cost", "social_cost", "school_days_lost"


def _gap(choice: Choice, before: Option, after: Option, field: str = "deaths") -> float:
    """The mean of `after` less `before`, or 0 where the runs cannot tell them apart."""
    found = estimate(choice.change(before.run, after.run, field))
    least = TIE
    if field in _COSTS:
        least = max(TIE, _NEGLIGIBLE * float(choice.values(after.run, field).mean()))
    is_noise = found.low < 0 < found.high and not has_ranges([before.run, after.run])
    return 0.0 if is_noise or abs(found.mean) < least else found.mean


def _cost_gaps(choice: Choice, before: Option, after: Option) -> dict[str, float]:
    fields = _COSTS if choice.has_output else _COSTS[1:]
    return {field: gap for field in fields if (gap := _gap(choice, before, after, field))}


def _cost_in_words(choice: Choice, field: str, gap: float) -> str:
    if field == "economic_cost":
        return f"{money(abs(gap), choice.runs[0].pack)} {'more' if gap > 0 else 'less'} output lost"
    side = "more" if gap > 0 else "fewer"
    if field == "social_cost":
        return f"{count(abs(gap))} {side} lockdown days' worth of contact given up"
    return f"{count(abs(gap), 2)} {side} pupil-days of school lost"


def _beats(choice: Choice, ours: Option, theirs: Option) -> bool:
    gaps = [_gap(choice, theirs, ours), *_cost_gaps(choice, theirs, ours).values()]
    return any(gaps) and max(gaps) <= 0


def _by_deaths(choice: Choice) -> list[Option]:
    options = (row.option for row in choice.rows)
    return sorted(options, key=lambda each: -choice.values(each.run).mean())


def _ladder(choice: Choice) -> list[Option]:
    """The options that no other beats, from the most deaths to the fewest."""
    options = _by_deaths(choice)
    unbeaten = [each for each in options if not any(_beats(choice, o, each) for o in options)]
    return unbeaten or options  # Differences too small to count could go round in a circle.


def _named(choice: Choice, option: Option) -> str:
    if option is choice.nothing:
        return option.name[0].lower() + option.name[1:]
    return f"“{option.name}”"


def _toll(choice: Choice, option: Option) -> str:
    return leading.lives(option.run, None, choice.place).figure


def _hollow(choice: Choice, leader: Option) -> str:
    return hollow_lead(_by_deaths(choice), leader, "deaths")


def _hospitals(choice: Choice) -> str:
    found = [leading.overflow_in(run, choice.place) for run in choice.runs]
    known = [each for each in found if each]
    if len(known) < len(found) or choice.judged_from_different_dates:
        return ""
    which, chances = leading.hospitals_of(choice.runs[0], choice.place), [e.chance for e in known]
    spared = [at for at, chance in enumerate(chances) if chance < _UNLIKELY]
    if not spared:
        how = "may " if min(chances) < 0.5 else "probably " * (min(chances) < 1 - WORTH_SAYING)
        return f"; {which} {how}overflow under every option"
    probably = "probably " * any(chances[at] or not known[at].chance_only for at in spared)
    yet = " so far" * any(known[at].cut_short for at in spared)
    stay = f"{which} {probably}stay within capacity{yet}"
    if len(spared) == len(known):
        return f"; {stay} under every option"
    if len(spared) > 2:
        return f"; {stay} under {len(spared)} of the {len(known)}"
    return f"; {stay} only under {listed([_named(choice, choice.options[at]) for at in spared])}"


def _unpriced(option: Option) -> list[str]:
    """What an option uses to which the model gives no cost."""
    scenario = option.run.scenario
    found = [
        label_of(lever) for each in scenario.plan for lever, _ in each.levers if lever.is_costless
    ]
    found += ["testing"] if any(each.tracing for each in scenario.plan) else []
    found += [name for name in SUPPLIES if getattr(scenario, name)]
    return list(dict.fromkeys(found))


def _trade(choice: Choice) -> str:
    options, (*cheaper, best) = _by_deaths(choice), _ladder(choice)
    where = f" in {choice.place.in_a_sentence}" if choice.place else ""
    name, toll = _named(choice, best), _toll(choice, best)
    if not any(_gap(choice, each, best) for each in options):
        costs = "cost about the same"
        if any(_cost_gaps(choice, each, best) for each in options):
            costs = "differ only in cost" if cheaper else f"{name} costs least"
        return f"the options all have about {toll} deaths{where}, and {costs}"
    figures = f"about {toll}"
    if choice.reference and choice.reference is not best.run:
        theirs = leading.lives(choice.reference, None, choice.place).figure
        if theirs != toll:
            figures += f", against {theirs} for {leading.reference_name(choice.reference.scenario)}"
    level = [each for each in options if each is not best and not _gap(choice, each, best)]
    fewest = f"{name} has {'about the joint' if level else 'the'} fewest deaths{where} ({figures})"
    if _hollow(choice, best):
        return f"no option is clearly best: {fewest}, but much of that lead may not last"
    for rival in reversed([each for each in cheaper if each is not choice.nothing] or cheaper):
        if dearer := [each for each in _cost_gaps(choice, rival, best).items() if each[1] > 0]:
            words = f"{_cost_in_words(choice, *dearer[0])} than under {_named(choice, rival)}"
            theirs = f", which has about {_toll(choice, rival)} deaths" * (
                rival is not choice.nothing
            )
            return f"{fewest}, but at a price: {words}{theirs}"
    left_out = f", leaving out the cost of {listed(_unpriced(best))}" if _unpriced(best) else ""
    return f"{fewest} and costs no more than any other option{left_out}"


def subject(choice: Choice) -> str:
    """A phrase that names the disease and the place, and says that these are what-ifs."""
    diseases = listed(list(dict.fromkeys(map(leading.disease_name, choice.runs))))
    where = choice.runs[0].pack.title
    if choice.place:
        where = f"{choice.place.in_a_sentence}, beside {where}"
    return f"What-ifs for {diseases}{',' * (',' in diseases)} in {where}."


def headline(choice: Choice) -> str:
    """One sentence that a minister could repeat."""
    if len(choice.options) == 1:
        return leading.answer(choice.runs[0], next(iter(choice.references), None), choice.place)
    if choice.unlike_assumptions:
        most, *_, least = (each for each in _by_deaths(choice) if each is not choice.nothing)
        where = f" in {choice.place.in_a_sentence}" if choice.place else ""
        return (
            "These scenarios assume different things, so none can be called best: simulated"
            f" deaths{where} run from about {_toll(choice, least)} under “{least.name}”"
            f" to {_toll(choice, most)} under “{most.name}”."
        )
    return f"In this simulation, {_trade(choice)}{_hospitals(choice)}."


def how_sure(choice: Choice) -> str:
    """Sentences on how far the ranking by deaths can be relied on, or nothing for one option."""
    if len(choice.options) == 1 or choice.unlike_assumptions:
        return choice.unlike_assumptions
    best, runs = _ladder(choice)[-1], choice.runs
    leads = [choice.change(run, best.run) for run in runs if run is not best.run]
    shared = min((len(each) for each in leads if len(each) > 1), default=1)
    behind = np.max([np.broadcast_to(each[:shared], shared) for each in leads], axis=0)
    sentences = []
    if shared > 1 and not is_chance_alone(runs):
        of, joint = "futures" if has_ranges(runs) else "runs", (abs(behind) < TIE).any()
        often = share_in_words(float((behind < TIE).mean()), shared, of)
        least = "the fewest or joint fewest" if joint else "the fewest"
        sentences.append(f"{capital(_named(choice, best))} has {least} deaths in {often}.")
    if hollow := _hollow(choice, best):
        scope = f"Across {best.run.pack.title}, " if choice.place else ""
        sentences.append(scope + hollow.removeprefix("But "))
    if best.run.baseline.uses_study_factors and best.run.pack.own_or_built_in(FITTED_FILE):
        sentences.append(_TOO_IMMUNE)
    # A vaccine is as much an option as a rule is, so having one needs no warning here.
    doubts = (each.text for each in footing(runs, "deaths"))
    return " ".join([*sentences, *(each for each in doubts if not each.startswith("Only some"))])


def _step(choice: Choice, before: Option, after: Option, priced: bool) -> str:
    saved, gaps = -_gap(choice, before, after), _cost_gaps(choice, before, after)
    lives = "about the same deaths"
    if saved:
        lives = f"{count(abs(saved), digits_known(after.run.scenario))} fewer deaths"
    if "economic_cost" in gaps and gaps.get("social_cost", 0) * gaps["economic_cost"] >= 0:
        gaps.pop("social_cost", None)  # It would say the same again, and the table has it.
    costs = [_cost_in_words(choice, field, gap) for field, gap in gaps.items()]
    words = f"{lives}, {f'with {listed(costs)}' if costs else 'at about the same cost'}."
    if warned := [brief for code, brief in IN_BRIEF.items() if saved and after.run.warns(code)]:
        words += f" Some of those deaths may only be put off ({warned[0]})."
    elif priced and saved >= 1 and gaps.get("economic_cost", 0) > 0:
        each = money(gaps["economic_cost"] / saved, after.run.pack)
        words += f" That is about {each} for each life saved."
    if free := [each for each in _unpriced(after) if each not in _unpriced(before)]:
        words += f" The cost of {listed(free)} is not counted."
    return words


def steps(choice: Choice) -> list[str]:
    """What each step to fewer deaths buys and costs, and then the options that another beats."""
    if choice.unlike_assumptions or len(choice.rows) < 2:
        return []
    options, ladder = _by_deaths(choice), _ladder(choice)
    lines = [
        f"From {_named(choice, before)} to {_named(choice, after)}: {_step(choice, before, after, True)}"
        for before, after in pairwise(ladder)
    ]
    for each in options:
        if not any(each is rung for rung in ladder):
            winner = next(other for other in options if _beats(choice, other, each))
            words = f"{_named(choice, winner)} beats {_named(choice, each)}"
            line = f"{capital(words)}: {_step(choice, each, winner, False)}"
            lines.insert(0 if each.run is choice.rows[0].option.run else len(lines), line)
    return lines


def reading_notes(choice: Choice) -> str:
    """What the table's reader needs: what doing nothing means, and what its figures leave out."""
    meanings = [leading.reference_in_words(run.scenario) for run in choice.references]
    fares = [each for run in choice.runs if (each := leading.overflow_in(run, choice.place))]
    notes = meanings[:1] if len(set(meanings)) == 1 else []
    if len(set(meanings)) > 1:
        own = (row.option.run.scenario for row in choice.rows if row.reference)
        notes += dict.fromkeys(map(leading.reference_in_words, own))
    if not is_chance_alone(choice.runs):
        notes.append("Deaths are averages, and brackets hold 9 runs in 10.")
    notes.append("Figures are rounded, so differences may not add up.")
    if any(each.every_bed_free for each in fares):
        notes.append("Beds are counted as if no other patients needed them.")
    hospitals = (run.scenario.hospitals for run in choice.runs)
    if any(each.runs_over for each in fares) and not all(
        each and each.overflow_mortality > 1 for each in hospitals
    ):
        notes.append(NO_BED)
    if choice.has_output:
        notes.append("Output lost includes absence through illness.")
    if free := list(dict.fromkeys(name for each in choice.options for name in _unpriced(each))):
        notes.append(f"No figure includes the cost of {listed(free)}.")
    return " ".join(notes)
