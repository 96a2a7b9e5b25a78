"""Trade-offs: which policies are efficient, and is there a better one than mine?"""

from components.tradeoffs.page import layout, register

__all__ = ["layout", "register"]
