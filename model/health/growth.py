"""R and the daily growth rate, each from the other, for a disease's latent and infectious days."""

import numpy as np

from model.health.pathogens import Pathogen
from model.numerics.arrays import Floats


def r_of_growth(growth: Floats, disease: Pathogen) -> Floats:
    """The R that keeps up a growth rate per day: (1 + growth·latent)(1 + growth·infectious)."""
    latent, infectious = disease.latent_days, disease.infectious_days
    return np.asarray((1 + growth * latent).clip(0) * (1 + growth * infectious).clip(0))


def growth_of_r(r: Floats | float, disease: Pathogen) -> Floats:
    """The growth rate per day at which infections settle while R holds."""
    latent, infectious = disease.latent_days, disease.infectious_days
    root = np.sqrt((latent - infectious) ** 2 + 4 * r * latent * infectious)
    return np.asarray((root - latent - infectious) / (2 * latent * infectious))
