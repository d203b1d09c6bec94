"""Values too large to write out in a table or a flag, such as a graph."""

from typing import Any


class Labelled(str):
    """The short name of such a value, which still carries it. Stored results attach it."""

    value: Any


def labelled(value: Any) -> Labelled:
    text = Labelled(value.name)
    text.value = value
    return text
