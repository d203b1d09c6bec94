"""One mutant among residents, on the agents engine."""

from typing import Any

from bms_mesa.model.agents_model import BMSModel
from bms_mesa.model.schedule import RandomTurns
from bms_mesa.rules.config import Config
from bms_mesa.rules.contest import Pair, Tally, contest_start
from bms_mesa.rules.starts.files import Checked


def contest(config: Config, pair: Pair, seed: int, steps: int, run: int, **own: Any) -> Tally:
    first, actions = contest_start(config, pair, seed, run)
    start = Checked(first, None if config.pairwise else actions)
    model = BMSModel(config, run_seed=seed, run=run, initial=start, **own)
    if model._population.pieces() > 1:
        return Tally(apart=1)
    mutant, cells, turns = config.strategies[pair.mutant], len(model.cells), 0
    holders = {agent for agent in model.cells if agent.strategy == mutant}
    for step in range(1, steps + 1):
        if isinstance(model.schedule, RandomTurns):
            model._draw(step)
            for agent in model.schedule.turns():
                turns += 1
                (holders.add if agent.strategy == mutant else holders.discard)(agent)
                if len(holders) % cells == 0:
                    break
            model.agents.do("update")
            for agent in model.cells if config.memory else ():
                agent.past_score = agent.score
        else:
            model.fast_forward(1)
            holders, turns = {a for a in model.cells if a.strategy == mutant}, turns + cells
        if len(holders) % cells == 0:
            return Tally(fixed=1, fixed_turns=turns) if holders else Tally(lost=1, lost_turns=turns)
    return Tally(censored=1)
