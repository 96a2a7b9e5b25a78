import numpy as np
import pytest

from model.estimate import Estimate
from service.comparison import difference_in_words, paired
from service.sensitivity import sensitivity
from tests.support import scenario


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ((-11_020, -11_660, -10_430), "11,000 fewer deaths (10,400 to 11,700)"),
        ((250, 250, 250), "250 more deaths"),
        ((-40, -300, 200), "no clear difference in deaths (300 fewer to 200 more)"),
        ((0, 0, 0), "no difference in deaths"),
    ],
)
def test_a_difference_is_put_in_words_with_its_range(change, words):
    assert difference_in_words(Estimate(*change), "deaths") == words


def test_paired_runs_give_a_far_narrower_range_than_unpaired_ones(service):
    first = service.run(scenario())
    same, other = (service.run(scenario(plan=[{"distancing": 0.49}], seed=s)) for s in (1, 2))
    assert (
        paired(first, same, "deaths")[:, 0].std() < paired(first, other, "deaths")[:, 0].std() / 3
    )
    assert not paired(first, service.run(scenario(runs=5)), "deaths").any()


def test_assumptions_move_deaths_far_more_than_chance_does(service):
    found = sensitivity(service, scenario(), "deaths")
    swings = {
        swing.assumption: np.array(swing.outcomes) / found.central.mean for swing in found.swings
    }
    assert swings["Share with symptoms"] == pytest.approx([1, 2], rel=0.05)
    assert swings["Cases that testing finds"] == pytest.approx([1, 1])  # No trigger reads them.
    assert swings["Risk per contact"][0] < 1 < swings["Risk per contact"][1]
    assert np.ptp(found.swings[0].outcomes) > 50 * (found.central.high - found.central.low)
