"""The days from one infection to the next, and from an infection to its being counted.

As in the engine, each is a chain of exponential stages, and onset comes as the latent period ends.
"""

from collections.abc import Sequence

import numpy as np

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats

_MOST_DAYS_TO_REPORT = 3.0  # From a case's onset, on average
_STEPS_A_DAY = 48
_LEFT_OUT = 1e-6  # The share of a distribution beyond its last day


def _by_day(stages: Sequence[float]) -> Floats:
    """The chance that stages of these mean lengths end 0, 1, 2... dates after they began."""
    days = int(sum(stages) + 14 * max(stages)) + 2
    density = np.zeros(days * _STEPS_A_DAY)
    density[:_STEPS_A_DAY] = 1 / _STEPS_A_DAY  # They begin at any time of day.
    for mean in stages:
        stays = mean * _STEPS_A_DAY / (1 + mean * _STEPS_A_DAY)
        stage = (1 - stays) * stays ** np.arange(len(density))
        spectrum = np.fft.rfft(density, 2 * len(stage)) * np.fft.rfft(stage, 2 * len(stage))
        density = np.fft.irfft(spectrum)[: len(stage)].clip(0)
    chances = density.reshape(days, _STEPS_A_DAY).sum(axis=1)
    chances = chances[: np.searchsorted(chances.cumsum(), 1 - _LEFT_OUT) + 1]
    return np.asarray(chances / chances.sum())


def generation_time(disease: Pathogen) -> Floats:
    """The share of someone's transmission that comes 0, 1, 2... days after their infection."""
    return _by_day([disease.latent_days, disease.infectious_days])


def delay(disease: Pathogen, measure: str) -> Floats:
    """The share of a measure's counts that come 0, 1, 2... days after the infection."""
    to_admission = [disease.days_to_admission / 2] * 2
    dying = max(disease.days_to_admission + disease.stay_days - disease.infectious_days, 2)
    from_onset = {
        # As in a fit, a case is reported halfway to when it would be admitted.
        "cases": [min(disease.days_to_admission / 2, _MOST_DAYS_TO_REPORT)],
        "admissions": to_admission,
        "deaths": [disease.infectious_days, dying / 2, dying / 2],
        "in_hospital": [*to_admission, disease.stay_days],
        "in_icu": [*to_admission, disease.stay_days],
    }
    return _by_day([disease.latent_days, *from_onset[measure]])


def mean_days(shares: Floats) -> float:
    """The mean of a generation time or a delay."""
    return float(shares @ np.arange(len(shares)))
