"""Data: how do I use my own counts and regions?"""

from components.data.page import layout, register
from components.data.premises import constants

__all__ = ["constants", "layout", "register"]
