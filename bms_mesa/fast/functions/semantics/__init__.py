"""Numba, made to keep Python's meaning or to refuse with the line. `pipeline.py` is the way in."""
