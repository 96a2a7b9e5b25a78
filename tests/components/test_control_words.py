"""What the controls say: their values, their tooltips and their errors."""

import re

import numpy as np
import pytest

from model.regional.inputs.baselines import baseline_factors
from model.scenario.levers.rules import distancing
from model.scenario.presets import on_baseline
from service.presentation.words import lever_in_words, policy_in_words
from tests.support import scenario

OWN_FIT = f"fit-20210101-20210601-{'0' * 24}"
NEW = on_baseline(scenario(), "outbreak")


def at_level(start, level):
    return start.changed(plan=[{"from": str(start.history_end), "distancing": level}])


def test_each_baseline_has_its_own_words_for_a_level_of_contact(service):
    pack = service.packs.default
    expected = {
        "study": "contacts are 40% of the way back to normal",
        "outbreak": "contacts are cut by 45% (a full lockdown cuts 75%)",
        OWN_FIT: "contacts are 40% of the way from lockdown to normal",
    }
    for baseline, words in expected.items():
        [sentence] = policy_in_words(at_level(scenario(baseline=baseline), 0.4), pack)
        assert sentence.endswith(f", {words}.")


@pytest.mark.parametrize("leaves", [0.1, 0.25, 0.6])
def test_the_cut_that_is_said_is_the_one_that_the_engine_makes(england, leaves):
    chosen = at_level(scenario(outbreak={"lockdown": leaves}), 0.3)
    factors = baseline_factors(chosen, england)
    *under, normal = (distancing(england, factors, m).contacts.sum() for m in (0.3, 0, 1))
    said = re.findall(r"(\d+)%", lever_in_words(chosen.plan[0], chosen))
    assert list(map(int, said)) == pytest.approx(100 * (1 - np.array(under) / normal), abs=0.51)


def test_the_page_says_a_level_as_the_sentence_does(scripts):
    starts = (
        NEW,
        NEW.changed(ranges={"lockdown": [0.4, 0.6]}),
        scenario(baseline=OWN_FIT),
        scenario(),
    )
    cases = [
        (at_level(start, level), level) for start in starts for level in (0.05, 0.125, 0.5, 0.9)
    ]
    ran = scripts(
        [(each, ("onScenario", "contactWords", level, "clause")) for each, level in cases]
    )
    assert [each.values[0] for each in ran] == [lever_in_words(s.plan[0], s) for s, _ in cases]
    assert ran[6].values == ["contacts are cut by 25% (a full lockdown cuts 50%)"]
    ends = ("get", "distancing-words.textContent"), ("get", "distancing-low.textContent")
    [shown] = scripts([(at_level(NEW, 0.5), *ends)])
    assert shown.values == ["cut by 38%, to 62% of normal", "Full lockdown: cut by 75%"]
