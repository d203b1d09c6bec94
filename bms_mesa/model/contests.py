"""One mutant among residents, on the agents engine."""

from bms_mesa.configuration.config import Config
from bms_mesa.model.agent import BMSAgent
from bms_mesa.model.agents_model import BMSModel
from bms_mesa.model.schedule import RandomTurns
from bms_mesa.runs.contest import Pair, Tally, contest_start, is_apart
from bms_mesa.runs.randomness import run_keys
from bms_mesa.starts.files import Checked


def contest(
    config: Config, pair: Pair, seed: int, steps: int, run: int, agent_class: type | None
) -> Tally:
    first, actions = contest_start(config, pair, seed, run)
    start = Checked(first, None if config.pairwise else actions)
    model = BMSModel(
        config, run_seed=seed, run=run, initial=start, agent_class=agent_class or BMSAgent
    )
    if is_apart(config, run_keys(seed, run)[0]):
        return Tally(apart=1)
    mutant, cells, turns = config.strategies[pair.mutant], len(model.cells), 0
    holders = {agent for agent in model.cells if agent.strategy == mutant}
    for step in range(1, steps + 1):
        if isinstance(model.schedule, RandomTurns) and not model.rules.starts:
            model._draw(step)
            for agent in model.schedule.turns():
                turns += 1
                if agent.strategy == mutant:
                    holders.add(agent)
                else:
                    holders.discard(agent)
                if len(holders) in (0, cells):
                    break
            model.agents.do("update")
            model._remember()
        else:
            model.fast_forward(1)
            holders, turns = {a for a in model.cells if a.strategy == mutant}, turns + cells
        if len(holders) in (0, cells):
            return Tally(fixed=1, fixed_turns=turns) if holders else Tally(lost=1, lost_turns=turns)
    return Tally(censored=1)
