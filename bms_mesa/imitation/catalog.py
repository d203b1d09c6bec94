"""All the rules in `rules/`, by name."""

import importlib
import pkgutil

from bms_mesa.imitation import rules
from bms_mesa.imitation.declaration import BuiltIn


def _rule_in(file: str) -> BuiltIn:
    """It has the name of its file."""
    rule: BuiltIn = getattr(importlib.import_module(f"{rules.__name__}.{file}"), file)
    return rule


_FOUND = [_rule_in(module.name) for module in pkgutil.iter_modules(rules.__path__)]
_FOUND.sort(key=lambda rule: (rule.name != "best", "selection" in rule.options))
BUILT_IN = {rule.name: rule for rule in _FOUND}
BY_FITNESS = tuple(name for name, rule in BUILT_IN.items() if "selection" in rule.options)
