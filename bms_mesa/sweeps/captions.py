"""A sweep in words, for the title of its figure."""

from bms_mesa.configuration.config import DEFAULTS, applying
from bms_mesa.games.mix import in_words
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.parallel.progress import counted
from bms_mesa.populations.names import NEIGHBORS
from bms_mesa.sweeps.experiment import Experiment


def caption(experiment: Experiment, transient: int | None = None, when: str = "") -> str:
    """The game, the population and what else is fixed and not the default; then the ensemble."""
    fixed, steps = experiment.fixed, experiment.recording.steps
    used = {name for point in experiment.points for name in applying(fixed | point)}
    custom = {*fixed, *experiment.columns} >= {*PAYOFFS}  # the game's name is unused
    always = ["size", "neighborhood", "nodes", "degree"]
    if not custom:
        always.append("game")
    words = [
        f"{NEIGHBORS[value]} neighbors"
        if name == "neighborhood"
        else f"{name} {in_words(str(value))}"
        for name, value in fixed.items()
        if name in used and (name in always or value != DEFAULTS.get(name))
    ]
    words += [f"{experiment.agent.name} agents"] if experiment.agent else []
    window = "" if transient is None else f"mean of steps {transient + 1:,}–{steps:,}"
    when = when or window or f"step {steps:,}"
    title = f"{', '.join(words)}; {counted(experiment.runs, 'run')}, {when}, seed {experiment.seed}"
    return f"{experiment.label}: {title}" if experiment.label else title
