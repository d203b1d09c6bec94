"""Up to 64 settings at once on any fixed population, each in a *lane* of its own.

Run r has the same draws in every setting. So settings that differ only in payoffs or temperature
pick the same cell and the same neighbor at each turn, and one pass through memory serves them all:

                     lane 63 …  2  1  0
    low, high [cell]       0 …  1  1  0     two words: which of up to four strategies it has
    actions [cell]         0 …  1  0  0     a word
    counts [cell, role]    3 …  0  7  7     a row: its neighbors with that action or strategy
    score                2.1 … .0 7.0 9.8   a row of float32, worked out when it is needed

Scores in float32 are close to the exact ones. A lane in which that is not enough to decide is
*doubtful*, and `exact` decides it as the plain path would. So each lane has the bits of its setting
run alone. `imitation` has the rules, `steps` the two timings, and `census` the rows of the result.
"""
