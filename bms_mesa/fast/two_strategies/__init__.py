"""The field's standard Monte Carlo: two strategies on a torus, asynchronous, a byte for each cell.

A cell's byte holds all that a turn needs of it, so two bytes give the chance of copying:

    byte = strategy × states/2  +  on the rim × states/4  +  2 × cooperating neighbors  +  action

    cells    | 23 |  4 |  7 | …        adoption[own byte × states + the other's]
               └ a change of action adds ±2 to the bytes of its neighbors

`tables` makes those tables, `torus` finds neighbors by arithmetic, and `turns` looks at 64 turns at
once, to take only those that may change something.
"""
