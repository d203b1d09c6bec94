"""Payoffs, strategies and their sets."""
