"""Evolutionary games with memory-one strategies on a lattice."""
