"""The ready policies for an outbreak do what their names say."""

from datetime import date

import numpy as np
import pytest

from model.regional.inputs.forcing import coverage
from model.regional.outputs.result import NATION
from model.scenario.presets import READY_POLICIES, preset_of, with_preset
from model.scenario.supplies import ENGLAND, Residents, residents_of
from tests.support import scenario
from wavebreak.sources import changed_scenario

PROTECT = "protect-until-vaccine"


def test_englands_residents_are_the_built_in_packs(england):
    assert residents_of(england) == ENGLAND


@pytest.mark.parametrize("name", READY_POLICIES)
def test_a_name_alone_meets_a_new_outbreak_and_otherwise_the_baseline_given(service, name):
    assert changed_scenario(name, service, {}) == READY_POLICIES[name].scenario
    for setting in {"baseline": "study"}, {"outbreak": {"start": "2030-05-01"}}:
        found = changed_scenario(name, service, setting)
        assert found == with_preset(scenario(**setting), name)
        assert preset_of(found) == name


@pytest.mark.parametrize("order", [[70, 60, 20], [20, 70, 60]])
def test_protection_ends_on_the_day_that_the_users_vaccine_has_reached_older_people(england, order):
    own = scenario(
        outbreak={}, vaccination={"from": "2027-06-01", "doses_per_day": 123_456, "order": order}
    )
    chosen = with_preset(own, PROTECT)
    assert chosen.vaccination == own.vaccination
    older = coverage(own.vaccination, own, england.in_bands((0, 20, 60, 70)))[:, 2:].min(axis=1)
    last_day = chosen.day_of(chosen.plan[0].until) - 1
    assert older[last_day - 1] < older[last_day] == pytest.approx(0.8)


def test_a_vaccine_that_a_preset_brings_suits_the_country():
    chosen = with_preset(scenario(outbreak={}), PROTECT, Residents((5000, 10_000, 3000, 2000)))
    assert chosen.vaccination.doses_per_day == 100
    # 4,000 doses take 40 days from 30 March, and then 14 to protect.
    assert chosen.plan[0].until == date(2027, 5, 23)


@pytest.mark.parametrize("disease", ["influenza-1957", "covid-ancestral"])
def test_each_does_what_its_name_says(service, disease):
    outbreak = {"disease": {"preset": disease}, "imports": 5}
    nothing = scenario(outbreak=outbreak, plan=[], days=365, mode="deterministic")
    plain, contain, school, breaker, protect = (
        service.run(each).result
        for each in (nothing, *(with_preset(nothing, name) for name in READY_POLICIES))
    )
    assert contain.ill[NATION].argmax() > plain.ill[NATION].argmax() + 7
    assert contain.ill[NATION].max() < plain.ill[NATION].max()
    assert school.ill[NATION].max() < plain.ill[NATION].max()
    assert school.outcomes.school_days_lost[0, NATION] > plain.outcomes.school_days_lost[0, NATION]
    assert breaker.ill[NATION, 70] < breaker.ill[NATION, 56] < plain.ill[NATION, 70]
    assert breaker.outcomes.lockdown_days[0, NATION] == 14
    assert np.argmax(protect.ill[NATION]) > 138  # The wave waits for the vaccine.
    assert protect.outcomes.deaths[0, NATION] < plain.outcomes.deaths[0, NATION] / 2


def test_a_vaccine_that_a_preset_brought_leaves_with_it_but_the_users_own_stays():
    start = scenario(outbreak={})
    protected = with_preset(start, PROTECT)
    assert with_preset(protected, "contain") == with_preset(start, "contain")
    own = start.changed(vaccination={"from": "2027-03-01", "doses_per_day": 123_000})
    assert with_preset(with_preset(own, PROTECT), "contain").vaccination == own.vaccination
