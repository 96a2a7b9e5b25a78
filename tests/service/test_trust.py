"""The lines on how far to trust a scenario, and the sections that come with them."""

import json
import math
import re
from dataclasses import replace
from pathlib import Path

from components.evidence import summary
from components.evidence.page import SECTIONS
from data.packs.pack import BUILT_IN
from model.scenario.levers import Lever
from model.scenario.presets import on_baseline
from service.execution.jobs import Ticket
from service.presentation.trust import SET_BESIDE_REAL_WAVES, trust_in
from service.presentation.warnings import Caution, to_show
from tests.support import scenario

FLU = on_baseline(scenario(runs=8), "outbreak").changed(
    outbreak={"disease": {"preset": "influenza-1957"}}, plan=[]
)


def ask(service, chosen, again=False):
    question = {"scenario": chosen.as_json(), "again": again}
    return summary.answer(service, SECTIONS, question, Ticket("trust", 1) if again else None)


def lines(service, chosen, warnings=()):
    return trust_in(chosen, service.pack_for(chosen), None, warnings)


def under(**levers):
    return FLU.changed(plan=[{"from": "2027-02-01", "distancing": 1} | levers])


def test_a_flu_is_not_shown_the_fits_of_2020(service):
    reply = ask(service, under(isolation=0.5))
    assert reply.data["first"] == ["assumptions", "measure-checks", "output-check"]
    assert "1957" in reply.text["trust-what"] and "not been checked" in reply.text["trust-what"]
    assert ask(service, FLU).data["first"] == ["assumptions"]
    assert ask(service, scenario()).data["first"][:3] == ["fit", "hospital", "paper"]
    fitted = ask(service, scenario(baseline="fitted", plan=[{"history": True, "tier": 2}]))
    assert fitted.data["first"][:2] == ["history", "backtest"] and "tiers" in fitted.data["first"]
    assert re.search(r"out by \d+% for cases", fitted.text["trust-what"])


def test_the_lines_come_before_the_run_and_the_warnings_after_it(service):
    chosen = under(border=0.5).changed(days=60, runs=2, seed=8317, ranges=None)
    first = ask(service, chosen)
    assert first.again and all(first.text.values()) and not service.is_cached(chosen)
    final = ask(service, chosen, again=True)
    assert not final.again and not ask(service, chosen).again
    assert final.text["trust-warnings"].startswith(to_show(service.run(chosen).warnings)[0])


def test_only_the_gravest_warnings_are_given_and_the_rest_are_counted(service):
    warnings = [Caution(code, f"{code}.") for code in ("a", "b", "c", "chance_only")]
    assert lines(service, FLU, warnings).warnings == "a. b. Explore shows 1 more."


def test_ranges_are_said_to_hold_only_what_the_runs_draw(service):
    def held(chosen):
        return lines(service, chosen).ranges.partition("leave")[0]

    assert "R₀" in held(FLU) and "strength" not in held(FLU)
    assert "strength" in held(under(masks=0.5))
    bare = lines(service, FLU.changed(ranges=None))
    assert bare.ranges.startswith("They allow for chance alone. They leave out doubt about R₀")
    assert "surer than they are" in bare.verdict and "surer" not in lines(service, FLU).verdict
    assert held(scenario(mode="deterministic")).startswith("There are none")


def test_each_measure_is_put_with_what_it_rests_on(service):
    assert lines(service, under()).measures == "It adds none."
    assert lines(service, under(distancing=0.5, masks=0.5, tracing=0.5)).measures.startswith(
        "From studies of COVID-19: masks. From other models, not from trials: contact tracing."
        " Assumed: what a lockdown does."
    )
    assert lines(service, scenario()).measures.startswith("Fitted to counts: what a lockdown does.")
    unnamed = {name for name, lever in Lever.declared.items() if not lever.noun}
    assert unnamed == {"distancing", "history"}


def test_the_error_when_tested_is_read_from_the_packs_record(service, tmp_path):
    record = json.loads((BUILT_IN / "backtest.json").read_text())
    record["28"]["model"] = math.log(7)
    (tmp_path / "backtest.json").write_text(json.dumps(record))
    pack = replace(service.packs.default, folder=tmp_path)
    assert "typically out by a factor of 7.0" in trust_in(FLU, pack, None, ()).tested
    assert "no record of a fit" in trust_in(scenario(), pack, None, ()).what


def test_a_disease_counts_as_checked_only_if_the_manual_checks_it():
    manual = (Path(__file__).parents[2] / "docs/diseases.md").read_text("utf-8")
    table = manual.partition("## Against real winters")[2]
    assert tuple(re.findall(r"^\| `(.+?)`", table, re.M)) == SET_BESIDE_REAL_WAVES
