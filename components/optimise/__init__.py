"""Optimise: what is the best policy within my limits?"""

from components.optimise.page import layout, register

__all__ = ["layout", "register"]
