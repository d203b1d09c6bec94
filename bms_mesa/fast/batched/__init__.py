"""Up to 64 settings of two strategies that compare with one of a few neighbors, a bit for each.

Run r has the same draws in every setting. Settings that differ only in payoffs or temperature pick
the same cell and the same neighbor at each turn, and differ only in whether the cell copies. So a
cell is one word, and a turn is a few operations on the words around it:

                      setting 63 … 2 1 0
    second[cell]              0  … 1 1 0    1 where the cell has the second strategy
    roles[cell]               0  … 1 0 0    1 where it cooperates (between pairs: the same word)
    copying                   1  … 0 1 1    looked up in `tables`, by the draw and those bits

`lanes`, which has all other cases, takes up to three times as long: see `benchmarks/lanes.py`.

`words` counts among neighbors, `imitation` finds `copying`, and `steps` takes the turns with the
draws of the plain path. `census` adds up each bit's column, for the rows of the result.
"""
