"""The path for the field's standard Monte Carlo: two strategies on a torus, a byte for each."""
