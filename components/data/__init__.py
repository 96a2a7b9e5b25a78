"""Data: how do I use my own counts and regions?"""

from components.data.page import layout, register

__all__ = ["layout", "register"]
