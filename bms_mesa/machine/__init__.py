"""The compiler, threads, processes, Dask, memory, interrupts and progress."""
