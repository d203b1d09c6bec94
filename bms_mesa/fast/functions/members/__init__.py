"""What a compiled function sees of cells and the world. `model/views.py` has the same for agents.

Numba compiles each member with a `Handle` as `self`. `views` reads the annotations. A class with
`_item` is a sequence, and one with `_read` has numbers that the user declares. A loop
over a cell's links calls `_check` before each round.
"""
