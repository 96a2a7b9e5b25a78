"""Compare: how do these options differ?"""

from components.compare.page import layout, register

__all__ = ["layout", "register"]
