"""Settings to start from: the paper's panels, classics of the field, and some recipes."""

from pathlib import Path
from typing import NamedTuple

from bms_mesa.analysis.invasion import block_lattice
from bms_mesa.configuration.config import Config
from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategies import Strategy
from bms_mesa.paper.specifications import LATTICE_FIGURES, heading
from bms_mesa.runs.state import Initial, own_openings
from bms_mesa.starts.files import Checked
from bms_mesa.user_code.loading import read_code
from bms_mesa.user_code.own_code import own_code


class Preset(NamedTuple):
    config: Config
    block: tuple[str, str, int] | None = None  # resident, invader and the side of its square

    def initial(self, config: Config) -> Initial | None:
        """The pattern, on any lattice with the preset's strategies."""
        size = config.population.side
        if self.block is None or not size or config.strategies != self.config.strategies:
            return None
        resident, invader = (Strategy.parse(name).code for name in self.block[:2])
        strategies = block_lattice(size, resident, invader, min(self.block[2], size - 1))
        return Checked(strategies, own_openings(strategies))


def _panel_name(figure: str, noise: float) -> str:
    title = LATTICE_FIGURES[figure].title
    return (
        f"{heading(figure)}, ε={noise:g}: {title}" if figure.isdigit() else f"{title}, ε={noise:g}"
    )


def _recipe(name: str, option: str, **changes: object) -> Preset:
    """The recipes lie beside the package in a clone, and inside it in a wheel."""
    package = Path(__file__).parents[1]
    file = next(
        f for top in (package, package.parent) if (f := top / "recipes" / f"{name}.py").exists()
    )
    config = read_code("The recipe", f"{file}:config")
    own_code(config).functions[option].reference = f"{file}:{name}"
    return Preset(config.replace(**changes))


_NOWAK_MAY = Config(
    game=Game(R=1, S=0, T=1.9, P=0), size=99, boundary="fixed", self_play=True, mix="ALLC=1,ALLD=1"
)
_MONTE_CARLO = {"neighborhood": 4, "timing": "asynchronous", "imitation": "fermi"}
PRESETS = {
    "Nowak–May kaleidoscope": Preset(_NOWAK_MAY, ("ALLC", "ALLD", 1)),
    "Invasion: [1,0,1,1] into ALLD": Preset(Config(noise=0.1), ("ALLD", "1011", 10)),
    "Public goods": Preset(Config(game="public-goods", multiplier=4, mix="C,D", **_MONTE_CARLO)),
    "Loners": Preset(Config(game="loners", benefit=1.2, **_MONTE_CARLO)),
    "Rock-paper-scissors": Preset(Config(game="rock-paper-scissors", **_MONTE_CARLO)),
    "Spirals of three species": _recipe("cycle", "timing", size=300),
    "Punishment": _recipe("punishment", "game", fine=0.4),
    "Migration among empty cells": _recipe("migration", "timing"),
    "Leaving defectors": _recipe("rewiring", "timing", nodes=150, degree=4),
    "Cooperating hubs of a scale-free network": Preset(
        Config(
            network="scale-free", game="weak-pd", benefit=1.5, mix="C,D", imitation="proportional"
        )
    ),
} | {
    _panel_name(name, noise): Preset(Config(**figure.panel(noise)))
    for name, figure in LATTICE_FIGURES.items()
    for noise in figure.noises
}
FIRST = _panel_name("3", 0.1)
