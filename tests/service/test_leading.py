"""The question, its answer and the three leading figures, for the nation and for a place."""

from dataclasses import replace

import numpy as np
import pytest

from data.packs.pack import BUILT_IN, load_pack
from model.errors import InputError
from model.scenario.presets import ALL_PRESETS
from model.scenario.reference import doing_nothing
from service.presentation import leading
from service.presentation.capacity import first_day_judged
from service.presentation.local_headlines import headlines_in
from service.presentation.places import by_run, chosen_place, place_of, place_options
from service.presentation.words import count, money, short_date
from tests.support import scenario

FLU = {"outbreak": {"disease": {"preset": "influenza-1957"}, "imports": 5}, "days": 300, "runs": 4}
MASKS = {"from": "2027-01-20", "distancing": 0.9, "masks": 0.5}
VACCINE = {"from": "2027-01-15", "doses_per_day": 400_000}


@pytest.fixture(scope="module")
def pack():
    return load_pack(BUILT_IN)


@pytest.fixture(scope="module")
def masked(service):
    chosen = scenario(**FLU, plan=[MASKS])
    return service.run(chosen), service.reference(chosen)


@pytest.mark.parametrize("name", ALL_PRESETS)
def test_doing_nothing_keeps_the_assumptions_and_is_its_own_reference(name):
    chosen = ALL_PRESETS[name].scenario.changed(seed=7, immunity_days=400)
    nothing = doing_nothing(chosen).scenario
    assert doing_nothing(nothing).scenario == nothing
    policy = {"plan", "trigger", "reporting", "vaccination"}
    assert nothing.model_dump(exclude=policy) == chosen.model_dump(exclude=policy)
    assert nothing.trigger is None and nothing.vaccination is None


def test_every_policy_for_an_outbreak_shares_one_reference():
    policies = {"plan": [MASKS]}, {"vaccination": VACCINE}, {"plan": [MASKS], "reporting": 0.5}
    assert {doing_nothing(scenario(**FLU, **each)).scenario for each in policies} == {
        scenario(**FLU)
    }


def test_a_what_if_is_set_against_history_and_not_credited_with_its_spring(service):
    chosen = ALL_PRESETS["circuit-breaker"].scenario.changed(runs=2)
    run, reference = service.run(chosen), service.reference(chosen)
    replay = service.run(ALL_PRESETS["what-happened"].scenario.changed(runs=2))
    assert np.array_equal(reference.result.outcomes.deaths, replay.result.outcomes.deaths)
    assert first_day_judged(run) == first_day_judged(reference)
    assert "Apr" not in leading.hospitals(run, reference).against
    assert "fewer than in 2020 as it happened, with more to come" in leading.answer(run, reference)


def test_the_leading_figures_are_those_of_the_runs(masked):
    run, reference = masked
    shown, ours, theirs = (
        leading.leading_figures(*masked),
        *(each.result.outcomes for each in masked),
    )
    dead, without = ours.deaths[:, 0].mean(), theirs.deaths[:, 0].mean()
    assert shown["deaths"].figure == count(dead)
    assert (
        shown["deaths"].against
        == f"{count(without - dead)} fewer than doing nothing (about {count(without)})"
    )
    extra = (ours.economic_cost - theirs.economic_cost)[:, 0].mean()
    assert shown["price"].against.startswith(f"{money(extra, run.pack)} more than doing nothing")
    days = [np.median(each.result.overflow[:, 0, 1:].min(axis=(1, 2))) for each in masked]
    first, sooner = map(run.scenario.date_of, days)
    assert shown["overflow"].figure == f"Overflow on {short_date(first)}"
    assert shown["overflow"].against == (
        f"{(first - sooner).days} days later than doing nothing ({short_date(sooner)})"
    )
    sentence = leading.answer(run, reference)
    assert shown["deaths"].figure in sentence and shown["price"].figure in sentence
    assert leading.question(run).startswith(
        "Flu planning case, moderate (1957-like), in England: what if"
    )


def test_doing_nothing_is_not_set_against_itself(masked):
    _, reference = masked
    assert not any(each.against for each in leading.leading_figures(reference, reference).values())
    assert leading.answer(reference, reference).startswith("In this simulation of doing nothing,")


def test_a_place_has_its_own_deaths_and_its_own_health_regions_hospitals(masked):
    run, country = masked[0], masked[0].pack.country
    leeds, column = place_of(run.pack, "Leeds"), 1 + country.codes.index("UKE42")
    shown = leading.leading_figures(*masked, leeds)
    assert shown["deaths"].figure == count(run.result.outcomes.deaths[:, column].mean())
    health = 1 + country.health_region_names.index("North East and Yorkshire")
    day = np.median(run.result.overflow[:, 0, health].min(axis=1))
    assert shown["overflow"][:2] == (
        "Hospitals in the North East and Yorkshire",
        f"Overflow on {short_date(run.scenario.date_of(day))}",
    )
    assert "in Leeds" in leading.question(run, leeds) and "in Leeds" in leading.answer(
        *masked, leeds
    )
    assert all(each.title.startswith("Leeds: ") for each in headlines_in(run, leeds).values())


@pytest.mark.parametrize("field", ["deaths", "admissions", "economic_cost", "social_cost"])
def test_the_health_regions_add_up_to_the_nation(masked, field):
    run = masked[0]
    places = [place_of(run.pack, name) for name in run.pack.country.health_region_names]
    total = sum(by_run(run, field, place) for place in places)
    assert total == pytest.approx(by_run(run, field, None), rel=1e-3)


def test_peaks_of_several_regions_are_not_added_up(masked):
    run, kent = masked[0], place_of(masked[0].pack, "Kent")
    assert by_run(run, "peak_in_hospital", kent) is None
    assert headlines_in(run, kent)["hospital"].title.startswith("England: ")


def test_a_place_is_found_by_code_or_name_and_an_authority_says_what_it_stands_for(pack):
    assert {place_of(pack, text).regions for text in ("UKE42", "leeds", "E08000035")} == {(35,)}
    assert place_of(pack, "London").level == "health region"
    assert place_of(pack, "") is None and place_of(pack, "England") is None
    place, note = chosen_place(pack, "Harrogate")
    assert place.name == "North Yorkshire CC" and note.startswith(
        "Harrogate lies in North Yorkshire"
    )
    with pytest.raises(InputError, match="no place called 'Atlantis'"):
        place_of(pack, "Atlantis")
    assert (
        chosen_place(pack, "Atlantis")[0] is None and "whole" in chosen_place(pack, "Atlantis")[1]
    )
    for option in place_options(pack):
        assert place_of(pack, option["value"]).code == option["value"]


def test_overflow_has_one_date_only_if_nearly_every_run_overflows(masked):
    run, reference = masked
    strain = run.result.strain.copy()
    strain[0, 0] = np.inf
    likely = replace(run, result=run.result._replace(strain=strain))
    shown = leading.hospitals(likely, reference)
    assert shown.figure == "Overflow likely" and shown.detail.startswith("in 3 of 4 runs; if so,")
    assert shown.against.startswith("Doing nothing: overflow on")
    assert "would probably overflow (in 3 of 4 runs; if so," in leading.answer(likely, reference)


def test_a_plan_that_starts_after_the_overflow_says_so(service, masked):
    late = service.run(scenario(**FLU, plan=[MASKS | {"from": "2027-05-01"}]))
    assert leading.hospitals(late, masked[1]).against.endswith("the plan starts too late")
