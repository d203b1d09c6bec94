"""A user's parameter or state may have the name of one of our columns. Then both are kept."""

from collections.abc import Collection, Iterable

from bms_mesa.errors import warn


def distinct_names(users: Iterable[str], ours: Collection[str]) -> dict[str, str]:
    """The name that each of the user's columns has in a table with `ours`."""
    names = {name: name for name in users}
    for name in [name for name in names if name in ours]:
        while names[name] in ours or names[name] in names.keys() - {name}:
            names[name] += "_"
        warn(f"This table has its own column {name}, so yours is called {names[name]} in it.")
    return names
