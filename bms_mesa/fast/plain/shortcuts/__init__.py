"""Built-in rules written out by hand, where that is faster than their compiled definitions.

Each has a `choose_turn` and a `choose_all`, as `definitions` has. Tests hold them to its bits.
"""
