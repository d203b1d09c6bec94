"""Whether one mutant takes over."""
