"""The path for synchronous 2×2 games on a lattice, under any imitation: a byte for each cell."""
