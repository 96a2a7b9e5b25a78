"""The search's released names. Its view is on Optimise: see `components.optimise.search`."""

from components.optimise.search import BOUND, answer, card

__all__ = ["BOUND", "answer", "card"]
