"""England from April 2021: its counts, and what was known by 10 July of immunity and vaccines."""

from datetime import date

import pandas as pd

START, END = date(2021, 4, 1), date(2021, 7, 10)
# docs/any-disease.md gives each figure's source. They were chosen before any fit was run.
STATED = {
    "disease": "covid-delta",
    "immune": 0.22,
    "vaccination": {
        "from": "2020-12-08",
        "doses_per_day": 200_000,
        "uptake": 0.9,
        "against_infection": 0.6,
        "against_death": 0.9,
    },
    "at_end": "measures",
}
# The short end of the preset's range of generation times
FASTER = {"preset": "covid-delta", "latent_days": 2.9, "infectious_days": 2.35}


def counts_of(study_data, with_cases=False):
    """Admissions and deaths by date and NHS region, to 31 August, and perhaps England's cases."""
    table = pd.read_csv(study_data / "health/england_by_age.csv")
    counts = {
        "date": table.date,
        "area": table.region.str.replace("_", " "),
        "admissions": table.phe_admissions,
        "deaths": table.filter(like="ons_death").sum(axis=1),
    }
    frame = pd.DataFrame(counts)
    if with_cases:
        nation = pd.read_csv(study_data / "real-files/nation_2021-10-28.csv")
        dates = pd.to_datetime(nation.date, dayfirst=True).dt.strftime("%Y-%m-%d")
        cases = {"date": dates, "area": "England", "cases": nation.newCasesBySpecimenDate}
        frame = pd.concat([frame, pd.DataFrame(cases)])
    return frame[frame.date >= str(START)]
