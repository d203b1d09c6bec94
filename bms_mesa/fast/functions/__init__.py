"""Games, rules and schedules, built in or the user's, compiled into the plain path.

program             the functions of one setting, as definitions of hooks
entries             compiles them, with the passes of `semantics/`
members/            what `cell.score` and the like compute
views, operators    make Numba types of those classes; `calls` calls their members
faults              what compiled code leaves behind when it fails, and the message for that
"""
