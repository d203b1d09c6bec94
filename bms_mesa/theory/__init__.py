"""Exact answers, with no simulation."""
