"""`solara run visualization/app.py` serves the same page as `bms app`."""

from bms_mesa.app.page import Layout, Page

__all__ = ["Layout", "Page"]
