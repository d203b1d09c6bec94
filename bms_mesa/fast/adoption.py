"""The chances of Fermi and proportional imitation, in the forms that the tuned paths read."""

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.compiling.decorators import inline
from bms_mesa.configuration.config import Config
from bms_mesa.imitation import arithmetic
from bms_mesa.imitation.rules.proportional import games_compared, payoff_spread
from bms_mesa.splitmix import CERTAIN

fermi = inline(arithmetic.fermi)


@inline
def happens(draw: int, probability: float) -> bool:
    return draw < probability * CERTAIN


def fermi_bounds(temperature: float) -> Floats:
    """By a draw's top byte b: a gain under [2b] is refused, and one over [2b + 1] is adopted.

    Only the gains between, one in a hundred, need the exponential.
    """
    if not 1e-200 < temperature < 1e200:
        return np.tile([-np.inf, np.inf], 256)
    with np.errstate(divide="ignore"):
        logits = np.log(np.arange(257)) - np.log(np.arange(257)[::-1])
    return temperature * np.column_stack([logits[:-1] - 1e-6, logits[1:] + 1e-6]).ravel()


def gain_bounds(config: Config) -> Floats:
    """As `fermi_bounds`. Proportional imitation refuses all but gains."""
    if config.imitation == "fermi":
        return fermi_bounds(config.temperature)
    return np.tile([5e-324, np.inf], 256)


def adoption_thresholds(config: Config, own: Floats, other: Floats, degree: int) -> Ints:
    """By [own score, the other's]: a lower draw copies. `degree` counts the games."""
    gains, places = np.unique(other - own[:, None], return_inverse=True)
    if config.imitation == "fermi":
        chances = np.array([arithmetic.fermi(gain, config.temperature) for gain in gains.tolist()])
    else:
        games = games_compared(degree, degree, config.self_play, False, config.scoring == "average")
        with np.errstate(over="ignore"):
            chances = gains / (games * payoff_spread(config))
    thresholds = np.ceil(np.clip(chances, 0, 1) * CERTAIN).astype(np.int64)
    return thresholds[places].reshape(len(own), len(other))
