"""The guide's lever and outcome, added as it says, reach everything that it promises."""

import re
import subprocess
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

import pytest

from benchmarks.harness import environment

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "docs" / "extending.md").read_text("utf-8")
LEVER, IMPORTS, OUTCOME = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)


def follow_the_guide():
    """Edits the two files as they are imported, so that nothing need be copied or compiled again."""
    edits = {
        "model.scenario.levers.add_ons": lambda source: f"{source}\n{IMPORTS}\n{LEVER}",
        "model.regional.outputs.outcomes": lambda source: f"{source.rstrip()[:-1]}{OUTCOME},)",
    }
    unedited = SourceFileLoader.get_code

    def get_code(loader, name):
        if name not in edits:
            return unedited(loader, name)
        return compile(edits[name](loader.get_source(name)), loader.path, "exec")

    SourceFileLoader.get_code = get_code


def check_what_it_promises():
    import numpy as np

    from components.explore import controls
    from components.explore.forms import form_constants
    from components.explore.layers import map_layers
    from data.packs.pack import BUILT_IN, load_pack
    from model.errors import InputError
    from model.regional.outputs.ensemble import run_all
    from model.regional.outputs.result import CURVES, NATION
    from model.regional.policy.designs import LEVER_NAMES, Design, varied
    from model.scenario import read_scenario
    from service.http.openapi import description
    from service.presentation.answers import answer
    from service.presentation.comparison import Option, comparison_table
    from service.presentation.exports.files import export
    from service.presentation.links import Link, View, read_link, write_link
    from service.presentation.run import Run
    from service.presentation.words import scenario_in_words

    pack = load_pack(BUILT_IN)

    def run(**lever):
        chosen = read_scenario({"plan": [{"distancing": 1} | lever], "runs": 2, "days": 300})
        return Run(chosen, pack, (), run_all(chosen, pack.country))

    plain, curfew = run(), run(curfew=0.5)
    r = [
        each.result.mean[NATION, CURVES.index("r_without_immunity"), 116]
        for each in (plain, curfew)
    ]
    assert r[1] / r[0] == pytest.approx(0.95)
    assert (
        answer(curfew)["summary"]["social_cost"]["mean"]
        > answer(plain)["summary"]["social_cost"]["mean"]
    )
    assert "life is normal, but with a curfew on 50% of evenings" in scenario_in_words(
        curfew.scenario, pack
    )
    with pytest.raises(InputError, match=r"plan\.0\.curfew"):
        run(curfew=2)
    link = Link(curfew.scenario, View(map="older_deaths", harm="older_deaths", unused=("curfew",)))
    assert read_link(write_link(link)) == link
    assert "curfew.value" in controls.BOUND and "curfew-row" in str(controls.controls())
    assert any(each["fields"] == ["curfew"] for each in form_constants()["leverControls"])
    rng = np.random.default_rng(0)
    designs = [varied(Design(), LEVER_NAMES, 1, 100, rng) for _ in range(20)]
    assert any(each.on_top_of(plain.scenario).plan[-1].curfew for each in designs)

    older = plain.result.by_age[NATION, CURVES.index("total_deaths"), -1, -1]
    assert answer(plain)["summary"]["older_deaths"]["mean"] == pytest.approx(older)
    assert "70 and over" in map_layers(plain)["older_deaths"]["title"]
    options = [Option("A", "#000", plain)]
    assert b"older_deaths" in export("summary.csv", options, "")
    assert "Deaths at 70 and over" in [row[0] for row in comparison_table(options).rows]
    schemas = description()["components"]["schemas"]
    assert (
        "older_deaths" in schemas["Figures"]["properties"]
        and "curfew" in schemas["Phase"]["properties"]
    )


def test_a_lever_and_an_outcome_each_take_one_declaration(tmp_path):
    code = "import tests.test_extending as guide; guide.follow_the_guide(); guide.check_what_it_promises()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment(tmp_path), check=True)


def test_a_lever_with_no_words_is_refused():
    from model.scenario.levers import Lever

    with pytest.raises(TypeError, match="must declare its words"):

        class Silent(Lever):
            field = "silent"

            def effect(self, value, rules, context):
                return rules

    assert "silent" not in Lever.declared
