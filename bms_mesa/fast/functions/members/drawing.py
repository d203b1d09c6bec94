"""The draws of a rule and of a schedule."""

from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.splitmix import splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.functions.handles import SCHEDULE, Handle
from bms_mesa.fast.plain import scheduled
from bms_mesa.runs.randomness import Purpose


@inline
def draw(handle: Handle) -> int:
    if handle.role == SCHEDULE:
        return scheduled.draw(handle.world)
    clock = handle.world.clock
    number = clock.drawn
    clock.drawn = number + 1
    if number < 2:
        return clock.second_draw if number else clock.first_draw
    return whole(splitmix(purpose_key(clock.key, Purpose.FURTHER), clock.turn), number)
