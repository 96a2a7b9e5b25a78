"""Damaged links, scenarios, tables, maps, fits and packs give a result or an InputError, and nothing else.

The cases are seeded. FUZZ_EXAMPLES=5000 runs more of them.
"""

import base64
import json
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.countries import own_regions
from data.building import Source
from data.fit_files import read_fit
from data.mobility import read_trips
from data.pack import BUILT_IN, load_pack
from data.pack_check import problems_in
from data.reading import read_counts
from model.errors import InputError
from model.regional.ensemble import run_all
from service.links import parse_json, read_link
from service.pack_building import build_into
from service.words import scenario_in_words
from tests.outbreaks import google_file

FROZEN = Path(__file__).parent / "frozen"
ENGLAND = load_pack(BUILT_IN)
bounded = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)))

AWKWARD = [
    *(
        b"",
        b"\0",
        b"\xff\xfe",
        b"\xc3",
        b'"',
        b",",
        b";",
        b"\t",
        b"\n",
        b"\r",
        b"-",
        b".",
        b"%",
        b"&",
        b"=",
    ),
    *(
        b"0",
        b"-1",
        b"1e999",
        b"nan",
        b"inf",
        b"9" * 30,
        b"<5",
        b"null",
        b"[]",
        b"{}",
        "²".encode(),
        "٣".encode(),
    ),
    *(b"0001-01-01", b"9999-12-31", b"2020-02-30", b"31/12/99", b"Total", b"date", b"../x"),
]
ODD_VALUES = st.sampled_from(
    [
        None,
        True,
        0,
        -1,
        1,
        0.5,
        1e-300,
        1e300,
        2**63,
        "",
        "x",
        "\ud800",
        "UKD",
        [],
        [[]],
        {},
        {"": {}},
        "1900-01-01",
        "9999-12-31",
    ]
)


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(1, 3))):
        at, length = (
            draw(st.integers(0, len(content))),
            draw(st.sampled_from([0, 1, 2, 4, 10, 30, 10**6])),
        )
        new = draw(st.sampled_from([*AWKWARD, content[at : at + 60] * 2]) | st.binary(max_size=3))
        content = content[:at] + new + content[at + length :]
    return content


@st.composite
def altered(draw, value):
    """A JSON value with one part, at any depth, replaced."""
    if not (isinstance(value, dict | list) and value) or not draw(st.integers(0, 9)):
        return draw(ODD_VALUES)
    copy = value.copy()
    key = draw(st.sampled_from(list(value) if isinstance(value, dict) else range(len(value))))
    copy[key] = draw(altered(value[key]))
    return copy


def as_json(value):
    content = json.dumps(value).encode()
    return damaged(content) | altered(value).map(lambda each: json.dumps(each).encode())


SCENARIO = {
    "outbreak": {
        "start": "2027-01-01",
        "disease": {"r0": 2, "latent_days": 2, "death_risk": [0.1] * 4},
        "cases": {"UKD": 5},
        "imports": 1,
    },
    "days": 20,
    "runs": 1,
    "plan": [
        {"from": "2027-01-05", "distancing": 0.5, "tier": {"UKD": 2}, "regions": ["UKD"]},
        {
            "from": "2027-01-09",
            "mobility": {"work": [1, 0.5], "every": 2, "by_region": {"UKI": {"other": 0.5}}},
        },
    ],
    "trigger": {"scope": "health_region", "signal": "icu", "on": 4},
    "capacity": {"London": {"icu": 5}},
    "vaccination": {"from": "2027-01-01", "doses_per_day": 1000, "order": [70, 0]},
    "variant": {"from": "2027-01-03", "escape": 0.5},
    "seasons": {"peak_month": 2},
    "immunity_days": 30,
}


@bounded
@given(as_json(SCENARIO))
def test_scenarios(service, content):
    with suppress(InputError):
        scenario = service.scenario(parse_json(content, "it"))
        country = service.country_for(scenario)
        assert scenario_in_words(scenario, ENGLAND).encode()
        result = run_all(scenario.changed(days=min(scenario.days, 20), runs=1), country)
        assert (result.outcomes.deaths >= 0).all()


def _token(content):
    return base64.urlsafe_b64encode(content).decode().rstrip("=")


LINKS = [each["link"] for each in json.loads((FROZEN / "links-v1.json").read_text())]
PINS = [{"name": "One", "colour": 1, "scenario": SCENARIO}]


@bounded
@given(
    st.sampled_from(LINKS)
    .flatmap(lambda link: damaged(link.encode()))
    .map(lambda each: each.decode("latin-1"))
    | as_json(PINS).map(lambda pins: f"#v=1&s=e30&pins={_token(pins)}")
)
def test_links(address):
    with suppress(InputError):
        assert read_link(address).scenario.days > 0


TABLES = [
    b"date,area,cases,deaths\n"
    + b"".join(
        b"2020-04-%02d,%b,%d,%d\n" % (day, area, day * 7 % 9, day % 3)
        for day in range(1, 9)
        for area in (b"UKF21", b"London")
    ),
    b"Admissions\n\nRegion;13/04/2020;20/04/2020;27/04/2020\nLondon;1,5;<5;3\nMidlands;4;2;6\nEngland;9;9;9\n",
]


@bounded
@given(st.sampled_from(TABLES).flatmap(damaged))
def test_tables_of_counts(content):
    with suppress(InputError):
        assert json.dumps(read_counts(content, "it", ENGLAND).summary(), allow_nan=False)


@bounded
@given(damaged(google_file({"": -50, "Leicester": -80})))
def test_mobility_files(content):
    with suppress(InputError):
        assert read_trips(content, "it", "England").first


@bounded
@given(as_json(json.loads(next(FROZEN.glob("data-v1/fits/*.json")).read_bytes())))
def test_fits(content):
    with suppress(InputError):
        assert read_fit(content, "it").history_on(load_pack(FROZEN / "pack-v1").country).weeks


OWN = own_regions(4) | {
    "regions": b"code,name,health_region\nD0,A,N\nD1,B,N\nD2,C,S\nD3,D,S\n",
    "commuting": b"home,work,commuters\nD0,D1,50\nD2,D1,70\n",
    "beds": b"area,hospital_beds,icu_beds\nN,100,10\nS,50,5\n",
}


@bounded
@given(
    st.sampled_from(list(OWN)).flatmap(
        lambda kind: damaged(OWN[kind]).map(lambda each: {kind: each})
    )
    | as_json(json.loads(OWN["boundaries"])).map(lambda each: {"boundaries": each})
)
def test_files_for_a_new_pack(changed):
    sources = {kind: Source(kind, content) for kind, content in (OWN | changed).items()}
    with tempfile.TemporaryDirectory() as scratch, suppress(InputError):
        folder = Path(scratch) / "pack"
        assert build_into(folder, sources, "It", {}).questions or problems_in(folder) == []


PACK = {file.name: file.read_bytes() for file in sorted((FROZEN / "pack-v1").iterdir())}


@bounded
@given(
    st.sampled_from(list(PACK)).flatmap(lambda name: st.tuples(st.just(name), damaged(PACK[name])))
)
def test_a_pack_that_passes_its_check_loads(changed):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(FROZEN / "pack-v1", Path(scratch) / "pack")
        (folder / changed[0]).write_bytes(changed[1])
        assert problems_in(folder) or load_pack(folder).country.codes
