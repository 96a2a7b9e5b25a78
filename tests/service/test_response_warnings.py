"""What is said beside a figure about measures, antivirals and ranges, and only when it matters."""

import pytest

from data.packs.pack import BUILT_IN, load_pack
from model.regional.outputs.ensemble import run_all
from model.scenario.futures import default_ranges
from service.presentation.assumptions import assumptions_table
from service.presentation.caveats import standing_caveat
from service.presentation.comparison import Option, comparison_table, unlike
from service.presentation.doubt import doubt_in_words, doubt_of, footing
from service.presentation.headlines import headlines
from service.presentation.overflow import overflow_in_words
from service.presentation.run import Run
from service.presentation.words import scenario_in_words
from tests.support import case, scenario

PACK = load_pack(BUILT_IN)
OUTBREAK = case("flu").as_json()["outbreak"]
LOCKDOWN = {"from": "2027-02-01", "distancing": 0}
SEVERITY = {"ranges": {"severity": [0.5, 2]}}


def flu(phase=None, **fields):
    plan = [{"from": "2026-12-15", "distancing": 1} | (phase or {})]
    return case("flu", **{"runs": 2, "plan": plan} | fields)


def finished(chosen):
    return Run(chosen, PACK, (), run_all(chosen, PACK.country))


def warnings(chosen):
    return dict(finished(chosen).warnings)


def on_history(**measures):
    plan = [{"from": "2020-09-01", "history": True} | measures]
    return scenario(baseline="fitted", runs=1, days=200, plan=plan)


def stocked(courses):
    return flu(antivirals={"from": "2026-12-15", "courses": courses})


def of_disease(preset):
    return flu(outbreak=OUTBREAK | {"disease": {"preset": preset}})


@pytest.mark.parametrize(
    ("code", "given", "not_given"),
    [
        ("tracing_needs_testing", flu({"tracing": 0.5}), flu({"tracing": 0.5}, reporting=0.5)),
        (
            "tracing_overwhelmed",
            flu({"tracing": 0.5}),
            flu({"tracing": 0.5}, measures={"tracing_capacity": 1e5}),
        ),
        (
            "border_no_imports",
            flu({"border": 0.5}),
            flu({"border": 0.5}, outbreak=OUTBREAK | {"imports": 1}),
        ),
        ("perfect_seal", flu({"travel": 1}), flu({"travel": 0.9})),
        ("measures_on_history", on_history(masks=0.5), on_history(travel=0.5)),
        ("antivirals_run_out", stocked(10**6), stocked(10**8)),
        (
            "phase_replaced",
            flu(plan=[LOCKDOWN, LOCKDOWN | {"masks": 0.5}]),
            flu(plan=[LOCKDOWN, LOCKDOWN | {"regions": ["UKC"]}]),
        ),
        (
            "acts_too_late",
            flu({"from": "2027-05-01", "masks": 0.5}),
            flu({"from": "2027-02-01", "masks": 0.5}),
        ),
        (
            "severity_as_fitted",
            on_history().changed(**SEVERITY),
            on_history().changed(**SEVERITY, plan=[], days=300),
        ),
        ("few_futures", flu(ranges={"r0": [1.6, 2]}), flu(ranges={"r0": [1.6, 2]}, runs=8)),
        ("range_overrides", flu(ranges={"r0": [2, 3]}), flu(ranges={"r0": [1.6, 2]})),
        ("chance_only", flu(ranges={"measures": [0.5, 2]}), flu(ranges={"severity": [0.5, 2]})),
        ("reinfection", flu(immunity_days=100), flu(immunity_days=100, reinfection_severity=0.5)),
        ("unlike_history", of_disease("influenza-2009-observed"), of_disease("influenza-seasonal")),
        (
            "exit_wave",
            flu({"masks": 1, "isolation": 1}),
            flu({"masks": 1, "isolation": 1, "until": "2027-02-01"}),
        ),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_each_is_given_only_when_it_matters(code, given, not_given):
    assert code in warnings(given)
    assert code not in warnings(not_given)


def test_with_ranges_the_exit_wave_is_that_of_the_same_futures_run_on():
    held = flu({"distancing": 0.3}, ranges={"r0": [1.3, 2.5]}, runs=8, days=200)
    lifting = {"from": held.date_of(200), "distancing": 1}
    imported = OUTBREAK | {"imports": 1}
    lifted = held.changed(plan=[*held.as_json()["plan"], lifting], days=565, outbreak=imported)
    result = run_all(held, PACK.country)
    added = run_all(lifted, PACK.country).outcomes.deaths[:, 0] - result.outcomes.deaths[:, 0]
    assert result.probes.exit_deaths == pytest.approx(added.mean(), rel=0.05)


def test_the_standing_caveat_says_what_the_ranges_hold_and_leave_out():
    ranged = flu(ranges=default_ranges(flu()))
    assert standing_caveat([ranged]).endswith("doubt about R₀, severity and the generation time.")
    assert standing_caveat([flu(ranges={"r0": [1, 2]})]).endswith("about R₀, but not severity.")
    assert "Only some of these have ranges" in standing_caveat([ranged, flu()])
    assert "chance alone" in standing_caveat([flu()])


def test_words_and_assumptions_tell_of_what_is_used_and_no_more():
    chosen = flu({"masks": 0.5, "until": "2027-03-01", "ramp_days": 7}, ranges={"r0": [1.4, 2.2]})
    assert scenario_in_words(chosen, PACK).endswith(
        "From 15 December 2026 until 1 March 2027, life is normal, but with 50% in masks. It comes in over"
        " 7 days. After that, life goes on as normal."
    )
    rows = {about: rest for about, *rest in assumptions_table(chosen, PACK).rows}
    assert rows["Range of R₀ (90%)"] == ["1.4 to 2.2", "Your choice"]
    assert "Leech" in rows["A mask"][1] and "Tracing" not in rows


@pytest.mark.parametrize("seed", [1, 3])
def test_doubt_about_how_firms_adapt_is_not_put_down_to_severity(seed):
    ranged = {
        "ranges": {"r0": [1.4, 2.2], "severity": [0.5, 2]},
        "runs": 16,
        "seed": seed,
        "days": 100,
    }
    runs = [finished(flu(each, **ranged)) for each in ({}, LOCKDOWN | {"until": "2027-03-01"})]
    shares = {each.name: each.share for each in doubt_of(runs, "economic_cost").drivers.assumptions}
    assert shares["severity"] < 0.05
    words = doubt_in_words([Option("", "", run) for run in runs], 0, 1, "economic_cost")
    assert "mostly how far firms adapt" in words[-1]


def test_a_comparison_says_when_one_side_has_a_vaccine_or_counts_from_a_later_date():
    vaccine = {"from": "2027-01-01", "doses_per_day": 100_000}
    plain, vaccinated, both = map(
        finished, (flu(), flu(vaccination=vaccine), flu(LOCKDOWN, vaccination=vaccine))
    )
    assert "having a vaccine" in unlike(plain, both) and not unlike(plain, vaccinated)
    said = " ".join(each.text for each in footing([plain, both], "second_peak_symptomatic"))
    assert "Only some of these have a vaccine" in said and "start on different dates" in said
    rows = comparison_table([Option("", "", run) for run in (plain, both)]).rows
    [row] = (row for row in rows if row[0].startswith("Most ill under the plan"))
    assert row[1].endswith("from 15 Dec 2026") and row[2].endswith("from 1 Feb 2027")


def test_costs_on_a_fit_say_that_its_closures_are_inferred():
    on_a_fit, planned = (
        headlines(finished(on_history())),
        headlines(finished(flu(LOCKDOWN, days=60))),
    )
    for name in "economy", "school":
        assert "inferred" in on_a_fit[name].detail and "inferred" not in planned[name].detail


def test_beds_of_either_kind_that_all_count_as_free_are_pointed_out():
    def says_so(**fields):
        return "bed counts as free" in overflow_in_words(finished(flu(days=5, **fields)))

    assert says_so(hospitals={"beds_taken": 0.5}) and says_so(capacity={"London": {"icu": 1500}})
    assert not says_so(hospitals={"beds_taken": 0.5, "icu_taken": 0.5})


def test_a_second_wave_that_is_still_rising_is_not_called_the_most_ill_so_far():
    run = finished(scenario(runs=2, days=160))
    shown = headlines(run)["peak"]
    assert run.result.outcomes.second_peak[:, 0].max() < run.result.outcomes.peak[:, 0].min()
    assert shown.title == "Later wave so far; still rising" and "an earlier peak" in shown.detail
    assert headlines(finished(flu(days=60)))["peak"].title == "Most ill so far; still rising"
