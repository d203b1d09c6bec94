"""Built-in rules written out by hand, where that is faster than their compiled definitions.

Each has the functions to choose that `definitions` has. Tests hold them to its bits.
"""
