"""Which regions an estimate of R may lean on."""

import numpy as np

from model.numerics.arrays import Floats
from model.population.country import Country


def commuting_weights(country: Country) -> Floats:
    """[region, region]: the people who commute between two regions, either way."""
    flows = np.zeros((len(country.codes),) * 2)
    np.add.at(flows, (country.commuting.home, country.commuting.work), country.commuting.commuters)
    return flows + flows.T
