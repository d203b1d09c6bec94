"""The tournament, and measurements on top of runs and sweeps."""
