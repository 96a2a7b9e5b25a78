"""Every assumption behind a scenario's numbers, with its source."""

from data.packs.pack import BUILT_IN, Pack
from model.age_bands import AGE_BANDS
from model.population.economy import DAYS_A_YEAR, daily_output
from model.regional.inputs.baselines import baseline_of
from model.regional.inputs.baselines.interface import YOUR_CHOICE, Assumption
from model.regional.inputs.baselines.study import STUDY
from model.regional.study.yardsticks import KUCHARSKI, REPORT_9
from model.scenario import Scenario
from model.scenario.futures import RANGE_SOURCES, UNCERTAIN, default_ranges, matters
from model.scenario.levers.rules import KEY_WORKER_SHARE
from model.scenario.outbreak import DAYS_TO_PROTECT
from model.scenario.response import Economics, Hospitals, Measures
from model.scenario.values import Value
from model.wording import percent
from service.presentation.table import Table
from service.presentation.words import money


def _changes_over_time(scenario: Scenario) -> list[tuple[str, str, str]]:
    rows = {}
    if vaccine := scenario.vaccination:
        lasting = (
            f"for {vaccine.lasts_days:g} days on average" if vaccine.lasts_days else "for ever"
        )
        rows["Vaccine"] = (
            f"{percent(vaccine.uptake)} take it. From {DAYS_TO_PROTECT} days later, {lasting}, it prevents"
            f" {percent(vaccine.against_infection)} of infections and"
            f" {percent(max(vaccine.against_death, vaccine.against_infection))} of admissions and deaths"
        )
    if variant := scenario.variant:
        rows["Variant"] = (
            f"Over {variant.takeover_days} days, transmission × {variant.transmission:g} and severity"
            f" × {variant.severity:g}. It evades {percent(variant.escape)} of immunity"
        )
    if scenario.immunity_days or (variant and variant.escape):
        risk = 1 if scenario.reinfection_severity is None else scenario.reinfection_severity
        rows["A second infection"] = f"Has {percent(risk)} of the first's risks"
    if seasons := scenario.seasons:
        rows["Seasons"] = f"Transmission swings {percent(seasons.amplitude)} either way"
    return [(name, value, YOUR_CHOICE) for name, value in rows.items()]


def _source(given: Value, fields: str, published: str) -> str:
    """Who is to be credited for those fields of a part of a scenario."""
    defaults = type(given).model_fields
    changed = any(getattr(given, name) != defaults[name].default for name in fields.split())
    return YOUR_CHOICE if changed else published


def _measures(scenario: Scenario, pack: Pack) -> list[Assumption]:
    own = scenario.measures or Measures()
    used = {lever.field for phase in scenario.plan for lever, _ in phase.levers}
    before = (
        baseline_of(scenario).before_symptoms_in(pack.country)
        if own.before_symptoms is None
        else own.before_symptoms
    )
    confining = {"quarantine", "tracing"}
    rows = [
        (
            {"isolation", *confining},
            "Transmission before symptoms",
            percent(before),
            _source(own, "before_symptoms", "The disease's own"),
        ),
        (
            {"isolation", *confining},
            "Isolation",
            f"From {own.isolation_delay:g} days after onset, for {own.isolation_days:g}. It stops"
            f" {percent(own.isolation_cut)} of contacts away from home",
            _source(own, "isolation_delay isolation_days isolation_cut", REPORT_9),
        ),
        (
            confining,
            "Quarantine",
            f"For {own.quarantine_days:g} days. It stops {percent(own.quarantine_cut)} of contacts away"
            f" from home, and those at home are × {own.quarantine_home_contact:g}. A case has"
            f" {own.housemates:g} housemates",
            _source(
                own, "quarantine_days quarantine_cut quarantine_home_contact housemates", REPORT_9
            ),
        ),
        (
            {"tracing"},
            "Tracing",
            f"Up to {own.contacts_per_case:g} contacts a case, {own.tracing_delay:g} days after"
            f" isolation, for {own.tracing_capacity:g} cases per 100,000 a day",
            _source(
                own,
                "contacts_per_case tracing_delay tracing_capacity",
                f"{KUCHARSKI}; NHS Test and Trace",
            ),
        ),
        (
            {"masks"},
            "A mask",
            f"Stops {percent(own.mask_outward)} of transmission from its wearer, and"
            f" {percent(own.mask_inward)} to them",
            _source(
                own, "mask_outward mask_inward", "Leech et al. (2021); Bundgaard et al. (2021)"
            ),
        ),
    ]
    return [(about, value, source) for levers, about, value, source in rows if levers & used]


def _care(scenario: Scenario) -> list[Assumption]:
    hospitals = scenario.hospitals or Hospitals()
    beds = (
        f"Other patients take {percent(hospitals.beds_taken)} of beds and {percent(hospitals.icu_taken)}"
        f" of ICU. With no bed, the risk of death is × {hospitals.overflow_mortality:g}"
    )
    rows = [("Hospital capacity", beds, YOUR_CHOICE if scenario.hospitals else "Assumed")]
    if drugs := scenario.antivirals:
        value = (
            f"{percent(drugs.reach)} of cases with symptoms are treated in time, which prevents"
            f" {percent(drugs.against_death)} of their admissions and deaths"
        )
        rows.append(("Antivirals", value, _source(drugs, "reach against_death", "Studies of flu")))
    return rows


def _costs(scenario: Scenario, pack: Pack) -> list[Assumption]:
    own = scenario.economy or Economics()
    output = daily_output(pack.country, own.output_per_head)
    if output is None:
        return []
    firms = "Runs span firms' losses in April 2020 and in January 2021"
    if own.adaptation is not None:
        firms = f"Firms are {percent(own.adaptation)} of the way from April 2020's losses to January 2021's"
    value = (
        f"{money(output.sum() * DAYS_A_YEAR, pack, 3)} a year. {firms}. {percent(own.home_working)} of"
        " those kept at home while well still work"
    )
    source = (
        "ONS; ours for working from home" if pack.folder == BUILT_IN else "The pack; ONS for losses"
    )
    return [("Output", value, _source(own, "output_per_head adaptation home_working", source))]


def _ranges(scenario: Scenario) -> list[Assumption]:
    if not scenario.intervals:
        return []
    defaults, disease = default_ranges(scenario).given, scenario.outbreak
    cited = disease.disease.pathogen.ranges.source if disease else STUDY
    return [
        (
            f"Range of {UNCERTAIN[name].title} (90%)",
            " to ".join(map(UNCERTAIN[name].in_words, ends)),
            RANGE_SOURCES.get(name, cited) if ends == defaults.get(name) else YOUR_CHOICE,
        )
        for name, ends in scenario.intervals.items()
        if matters(scenario, name)
    ]


def assumptions_table(scenario: Scenario, pack: Pack) -> Table:
    """Every assumption behind a scenario's figures, with its value and its source."""
    baseline = baseline_of(scenario)

    def from_pack(built_in: str) -> str:
        return built_in if pack.folder == BUILT_IN else f"The pack “{pack.name}”"

    fitted = scenario.symptomatic in pack.country.factors
    runs = (
        f"{scenario.runs} runs from seed {scenario.seed}"
        if scenario.mode == "stochastic" or scenario.intervals
        else "No chance"
    )
    regional = (
        "Regional contacts, normally and in lockdown",
        "Fitted to reported cases" if fitted else "The same defaults everywhere",
        from_pack("Our fit, to 20 May 2020") if fitted else "England's averages",
    )
    rows = [
        *baseline.assumptions(pack.country.in_bands(AGE_BANDS[scenario.age_bands])),
        (
            "Healthy years lost per death",
            f"Discounted at 3.5% a year; life expectancy cut by {percent(scenario.life_shortening)}",
            "Keeling et al. (2021); ONS",
        ),
        (
            "Immunity",
            f"Lasts {scenario.immunity_days:g} days on average",
            YOUR_CHOICE,
        )
        if scenario.immunity_days
        else ("Immunity", "Lasts for the whole run", STUDY),
        (
            "Population",
            f"{pack.country.residents.sum():,} in {len(pack.country.codes)} regions",
            from_pack("Eurostat"),
        ),
        (
            "Contacts between ages",
            "By home, school, work and other places",
            from_pack("Mossong et al. (2008); Prem et al. (2017)"),
        ),
        *([regional] if baseline.uses_study_factors else []),
        (
            "Commuting",
            f"{'Counted' if pack.has_commuting else 'Estimated from distance and population'};"
            f" {percent(KEY_WORKER_SHARE)} goes on in lockdown",
            from_pack("") if pack.has_commuting else "Our fit to the 2011 census",
        ),
        ("Simulation", f"{runs}, for {scenario.days:,} days", YOUR_CHOICE),
    ]
    rows += _changes_over_time(scenario) + _measures(scenario, pack) + _care(scenario)
    rows += _costs(scenario, pack) + _ranges(scenario)
    return Table(("Assumption", "Value", "Source"), rows)
