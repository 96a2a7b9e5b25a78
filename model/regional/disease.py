"""The disease of the `study` baseline (Cont, Kotlicki and Xu 2020, section 3.3)."""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats
from model.contacts import AGE_BANDS, band_membership
from model.scenario import Scenario

INCUBATION_RATE = 0.2
RECOVERY_RATE = 0.1

# fmt: off
_LOW_SYMPTOMATIC_SHARE = {
    4: (.055, .25, .375, .375),
    16: (.075, .075, .05, .05, .15, .15, .21, .21, .23, .23, .28, .28, .41, .41, .375, .375),
}
_FATALITY_PERCENT = {
    4: (.01, .25, 2.1, 6.5),
    16: (.002, .002, .01, .01, .05, .05, .1, .1, .2, .2, .6, .6, 2, 2, 4, 7.5),
}
_FATALITY_INTERVAL_PERCENT = {
    "low": (.0008, .12, 1.11, 2.96),
    "central": _FATALITY_PERCENT[4],
    "high": (.037, .475, 3.89, 10.25),
}
# fmt: on


class Disease(NamedTuple):
    transmission: float  # α: infections per contact with someone infectious
    symptomatic_contact: float  # κ
    incubation_rate: float  # β, per day
    recovery_rate: float  # γ, per day
    symptomatic_share: Floats  # p, by band
    fatality: Floats  # f, by band, per case with symptoms


def study_disease(scenario: Scenario) -> Disease:
    bands = scenario.age_bands
    # Intervals are published for four bands. Finer bands move in proportion.
    shift = np.divide(_FATALITY_INTERVAL_PERCENT[scenario.fatality], _FATALITY_PERCENT[4])
    shift = shift @ band_membership(AGE_BANDS[bands], AGE_BANDS[4])
    doubling = 2 if scenario.symptomatic == "high" else 1
    return Disease(
        transmission=float(scenario.transmission),
        symptomatic_contact=float(scenario.symptomatic_contact),
        incubation_rate=INCUBATION_RATE,
        recovery_rate=RECOVERY_RATE,
        symptomatic_share=np.array(_LOW_SYMPTOMATIC_SHARE[bands]) * doubling,
        fatality=np.array(_FATALITY_PERCENT[bands]) * shift / 100,
    )
