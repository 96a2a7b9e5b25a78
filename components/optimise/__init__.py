"""Optimise: what is the best schedule for my priorities?"""

from components.optimise.page import layout, register

__all__ = ["layout", "register"]
