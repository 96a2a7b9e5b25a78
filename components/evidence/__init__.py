"""Evidence: why should I believe it?"""

from components.evidence.page import layout, register

__all__ = ["layout", "register"]
