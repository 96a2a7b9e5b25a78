"""The labels of the controls that are in no form and belong to no lever. Errors use them too."""

# By the path of the field in a scenario. A phase's fields are under `plan`, with no number.
LABELS = {
    "pack": "Regions, on the Data page",
    "baseline": "Baseline",
    "outbreak": "Baseline",
    "outbreak.cases": "First cases",
    "outbreak.disease": "The disease's figures",
    "plan": "The plan",
    "plan.from": "Phase starts",
    "plan.until": "Phase ends",
    "plan.ramp_days": "Days to come in",
    "plan.regions": "Where this phase applies",
    "plan.tier": "Paint tiers on the map",
    "trigger": "Tighten when cases or patients rise",
    "trigger.on": "Tighten above",
    "trigger.off": "Ease below",
    "trigger.min_days": "Shortest lockdown",
    "reporting": "Testing finds",
    "capacity": "Beds, under the timeline",
    "symptomatic": "Share of infections with symptoms",
    "age_bands": "Age bands",
    "transmission": "Risk per contact",
    "symptomatic_contact": "Contacts while ill",
    "fatality": "Risk of death",
    "mode": "Chance",
    "life_shortening": "Life expectancy cut",
    "days": "Days",
    "runs": "Runs",
    "seed": "Seed",
}
CONTACTS = "How contacts are set"
