"""Synchronous 2×2 games on a lattice, beyond the paper's rule: a byte for each cell.

Each property of the cells is a flat array with a ring of halo cells, which repeat the far edge:

    h h h h h ·        a neighbor is a constant offset away: ±1, ±stride, ±stride ± 1
    h c c c h ·
    h c c c h ·        so a stage is one loop from the first cell to the last, 64 bytes at a time;
    h c c c h ·        what it writes on halo (h) and padding (·) is ignored
    h h h h h ·

`rounds` plays and scores, `imitation` copies and mutates, and `census` counts.
"""
