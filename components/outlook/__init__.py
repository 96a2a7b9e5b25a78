"""Outlook: where are we now, and what will the next four weeks bring?"""

from components.outlook.page import layout, register

__all__ = ["layout", "register"]
