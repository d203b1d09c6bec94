"""Measurements on top of runs and sweeps."""
