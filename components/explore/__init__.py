"""Explore: what happens if we do this, and where?"""

from components.explore.page import layout, register

__all__ = ["layout", "register"]
