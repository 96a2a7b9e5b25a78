import json
from pathlib import Path
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.errors import InputError
from model.scenario import read_scenario
from service.presentation.links import (
    Link,
    View,
    is_link,
    mended,
    origin_of,
    parse_json,
    read_link,
    write_link,
)
from tests.support import holds, scenario, scenarios

FROZEN = Path(__file__).parents[1] / "frozen"


@given(scenarios)
def test_a_link_holds_the_whole_scenario_and_view(chosen):
    link = Link(chosen, View(map="ill", regions=("UKC11", "2A"), log=True, day="2020-09-01"))
    assert read_link("https://example.org" + write_link(link)) == link


def test_a_link_cut_short_anywhere_is_refused_and_never_opens_the_default():
    link = write_link(Link(scenario(plan=[{"distancing": 0.3}], seed=12345)))
    for end in range(len(link)):
        with pytest.raises(InputError, match="This link cannot be read"):
            read_link(link[:end])


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("/#v=2&s=e30", "format 2"),
        ("/#v=1&s=e30&map=joy", "'map'"),
        ("/#v=1&s=e30&colour=red", "'colour'"),
        ("/#v=1&s=eyJydW5zIjowfQ", "runs"),
    ],
)
def test_a_link_that_cannot_be_read_says_why(link, cause):
    with pytest.raises(InputError, match=cause):
        read_link(link)


@given(st.sampled_from(["#", "#v=1&s=", "#v=1&s=e30&"]), st.text())
def test_any_text_is_either_a_link_or_a_clear_error(start, rest):
    try:
        assert isinstance(read_link(start + rest), Link)
    except InputError as refusal:
        assert str(refusal).startswith("This link cannot be read")


def test_links_and_scenario_files_of_version_1_still_open_whole():
    for example in json.loads((FROZEN / "links-v1.json").read_text()):
        link = read_link(example["link"])
        assert link.scenario == read_scenario(example["scenario"])
        assert holds(link.scenario.as_json(), example["scenario"])
        assert link.view.model_dump(mode="json").items() >= example["view"].items()
        pins = [
            (name, colour, read_scenario(each)) for name, colour, each in example.get("pins", [])
        ]
        assert [(pin.name, pin.colour, pin.scenario) for pin in link.pins] == pins


def test_a_whole_number_may_be_written_with_a_point():
    assert read_scenario(parse_json('{"runs": 5.0, "reporting": 1.0}', "")) == scenario(
        runs=5, reporting=1
    )


@pytest.mark.parametrize(
    "mangle",
    [
        lambda link: link.replace("#", "?"),
        lambda link: link.replace("#", "%23"),
        lambda link: link.replace("#", "%2523"),
        lambda link: link.replace("#", "?utm_source=mail&") + "&sent=1#_=_",
        lambda link: link.replace("#", "?utm_source=mail#"),
        lambda link: link.replace("#", "?utm_source=mail%23"),
        lambda link: link.replace("#", "%23") + "?utm_source=mail",
        lambda link: link + "?utm_source=mail&fbclid=1",
        lambda link: link.partition("#")[0] + quote("#" + link.partition("#")[2]),
    ],
)
def test_a_link_that_was_changed_in_the_post_opens_as_it_was_meant(mangle):
    link = Link(scenario(seed=7), View(place="A/B #1 & C?", regions=("UKF21", "UKE42")))
    address = "https://example.org/tools" + write_link(link, "compare")
    assert mended(mangle(address)) == address
    assert read_link(mangle(address)) == link
    assert origin_of(mangle(address)) == "https://example.org/tools"


def test_tracking_is_no_link_but_half_a_link_is_one_that_cannot_be_read():
    assert not any(map(is_link, ["/", "/#", "/?utm_source=a%23b&x=1", "distancing"]))
    for address in "/?v=1", "/?s=e30", "/%23v", "/?place=UKE42":
        assert is_link(address)
        with pytest.raises(InputError, match="This link cannot be read"):
            read_link(address)
