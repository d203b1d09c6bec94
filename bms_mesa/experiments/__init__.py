"""Running ensembles and sweeps, and keeping their results."""
