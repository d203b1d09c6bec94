"""Handing functions to Numba and LLVM: decorators, types, linking and the cache on disk."""
