"""The quantiles in which a forecast is given, which are those that forecast hubs ask for."""

import numpy as np

QUANTILES = np.array([0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99])
LOW, MEDIAN, HIGH = (QUANTILES.tolist().index(level) for level in (0.05, 0.5, 0.95))
WEEKS_AHEAD = 4
