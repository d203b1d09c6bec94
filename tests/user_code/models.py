"""Functions of each kind, which several test files compile once."""

import numpy as np

import bms_mesa as bms
from recipes import cycle, punishment


def scatter(world, **parameters):
    for cell in world.shuffled():
        cell.wealth = world.random() * parameters["tax"] + cell.index
    world.cell(1).strategy = 0
    world.pot = world.share(0)


@bms.game(state={"wealth": 1.0, "q": bms.table(2, 3)}, shared={"pot": 0.5})
def busy_game(cell, tax=0.1):
    """Of the 16 strategies. It reads all that a game can."""
    total = cell.world.pot * cell.world.share(cell.strategy) + cell.q[1, 2] / (1 + cell.step)
    for other in cell.neighbors:
        total += other.action * (1 + tax - cell.action) + other.count(cell.strategy) / 7
    return abs(total + len(cell.neighbors) % 3 + cell.world.cells[-1].wealth / 100)


@bms.rule(state={"q": bms.table(2, 3), "seen": 0})
def busy_rule(cell, tax=0.1):
    other = cell.random_role_model()
    cell.q[cell.action, cell.index % 3] += tax * cell.payoff_with(other.strategy)
    cell.seen = other.q.max() + other.random_neighbor().score + cell.world.random_cell().seen / 2
    if any([far is cell for far in other.neighbors]) and other in cell.neighbors:
        cell.seen += np.argmax(cell.q[0]) + cell.world.random()
    return other.strategy if other.score + cell.random() > cell.score else cell.strategy


@bms.schedule(state={"wealth": 1.0}, shared={"pot": 0.5}, start=scatter)
def busy_schedule(world, tax=0.1):
    for cell in world.turns():
        other, event = world.random_cell(), cell.random()
        if event < 0.2:
            cell.swap(other)
        elif event < 0.4:
            other.strategy = cell.random_neighbor().strategy
        else:
            cell.imitate()
        other.wealth += tax * cell.score
    if world.step % 2 == 0:
        world.take_round()
        world.cells[2].imitate()
        world.take_turns()
    world.pot = world.pot / 2 + sum([cell.score for cell in world.cells]) / len(world.cells) / 50


PUNISHMENT, CYCLE = punishment.config, cycle.config
BUSY = bms.Config(game=busy_game, imitation=busy_rule, timing=busy_schedule, size=5, noise=0.1)
