"""The browser app, and its components for your own pages and notebooks."""

from importlib.util import find_spec

import lazy_loader

from bms_mesa.errors import missing_extra

if not all(map(find_spec, ("solara", "ipyvuetify", "uvicorn"))):
    raise missing_extra("The browser app", "app")

# The public names are listed in __init__.pyi. Each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
