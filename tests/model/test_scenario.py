import pytest

from model.errors import InputError
from model.scenario import Scenario, read_scenario


@pytest.mark.parametrize(
    ("value", "field", "cause"),
    [
        ([], "scenario", "JSON object"),
        ({"colour": 1}, "colour", "no such field"),
        ({"runs": 0}, "runs", "greater than or equal to 1"),
        ({"runs": True}, "runs", "integer"),
        ({"version": 2}, "version", "1"),
        ({"pack": "../england"}, "pack", "not a path"),
        ({"reporting": float("nan")}, "reporting", "finite"),
        ({"plan": [{"distancing": 1.5}]}, "plan.0.distancing", "less than or equal to 1"),
        ({"plan": [{"distancing": 1, "settings": {}}]}, "plan.0", "exactly one"),
        ({"plan": [{"shield": True}]}, "plan.0", "exactly one"),
        ({"plan": [{"distancing": 1, "regions": []}]}, "plan.0.regions", "empty"),
        ({"plan": [{"distancing": 1, "from": "2020-07-04T00:00:00Z"}]}, "plan.0.from", "calendar"),
        ({"plan": [{"distancing": 1, "from": 1593820800}]}, "plan.0.from", "calendar"),
        (
            {"plan": [{"distancing": 1, "from": "2020-02-30"}]},
            "plan.0.from",
            "outside expected range",
        ),
        ({"plan": [{"distancing": 1, "from": "2020-01-01"}]}, "plan.0.from", "10 March 2020"),
        ({"trigger": {"on": 1, "off": 2}}, "trigger", "must not be above"),
        ({"trigger": {}, "mode": "deterministic"}, "trigger", "stochastic"),
    ],
)
def test_bad_input_names_the_field_and_the_cause(value, field, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_scenario(value)
    assert refusal.value.field == field


def test_the_same_scenario_is_always_written_the_same_way():
    spelled_out = {"plan": [{"from": "2020-07-04", "distancing": 0.5, "shield": False}], "seed": 1}
    assert repr(read_scenario(spelled_out).as_json()) == repr(Scenario().as_json())


def test_a_phase_names_regions_by_code_by_a_code_above_or_by_health_region(england):
    named = ["UKF21"], ["UKD3"], ["UKD"], ["Midlands"], ["UKD", "UKF21"]
    assert [england.select(names, "").sum() for names in named] == [1, 5, 20, 25, 21]
    with pytest.raises(InputError, match="did you mean 'UKF21'"):
        england.select(["ukf21"], "")
