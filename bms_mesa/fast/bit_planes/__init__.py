"""The paper's rule on a square lattice, with one bit of a word for each cell.

Each bit of a cell has a plane of its own, so that one AND or XOR acts on 64 cells, and a vector on
up to 512. The lattice is cut into 8×8 tiles, and a word holds the same place of each tile:

    tiles              word (i, j) of a plane        planes
    ┌───┬───┬─ …       bit 0: place (i, j) of tile 0       0      action
    │ · │ · │          bit 1: place (i, j) of tile 1       1–8    strategy, now and next
    ├───┼───┼─ …       …                                   9–13   rank of the payoff
    │ · │ · │          bit 63                              14–15  mood, forced to defect

So the neighbors of 64 cells are the same bits of the adjacent words. `rounds` plays and ranks the
payoffs by circuits, `imitation` and `ties` copy the best, and `census` counts set bits.
"""
