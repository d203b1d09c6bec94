"""The fast engine: Numba kernels, and the drivers that lay out their memory."""
