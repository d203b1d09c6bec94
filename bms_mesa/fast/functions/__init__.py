"""Functions of a cell, built in or the user's, compiled into the plain path.

program      the functions of one setting, as parts of a kernel
members      what `cell.score` and the like compute
views        makes Numba types of those classes
faults       what compiled code leaves behind when it fails, and the message for that
semantics/   Numba, made to keep Python's meaning
"""
