"""Threads, processes and Dask, with their memory, interrupts and progress."""
