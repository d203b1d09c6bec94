"""Settings to start from: the paper's panels, and two patterns."""

from typing import NamedTuple

import numpy as np

from bms_mesa.analysis.invasion import block_lattice
from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategies import Strategy
from bms_mesa.paper.specifications import LATTICE_FIGURES, heading
from bms_mesa.rules.config import Config
from bms_mesa.rules.state import Initial


class Preset(NamedTuple):
    config: Config
    block: tuple[str, str, int] | None = None  # resident, invader and the side of its square

    def initial(self, size: int) -> Initial | None:
        if self.block is None:
            return None
        resident, invader = (Strategy.parse(name).code for name in self.block[:2])
        strategies = block_lattice(size, resident, invader, min(self.block[2], size - 1))
        actions = strategies >> np.uint8(3)  # each cell's reply to mutual cooperation
        return strategies, actions


def _panel_name(figure: str, noise: float) -> str:
    title = LATTICE_FIGURES[figure].title
    return (
        f"{heading(figure)}, ε={noise:g}: {title}" if figure.isdigit() else f"{title}, ε={noise:g}"
    )


_NOWAK_MAY = Config(
    game=Game(R=1, S=0, T=1.9, P=0), size=99, boundary="fixed", self_play=True, mix="ALLC=1,ALLD=1"
)
PRESETS = {
    "Nowak–May kaleidoscope": Preset(_NOWAK_MAY, ("ALLC", "ALLD", 1)),
    "Invasion: [1,0,1,1] into ALLD": Preset(Config(noise=0.1), ("ALLD", "1011", 10)),
} | {
    _panel_name(name, noise): Preset(Config(**figure.panel(noise)))
    for name, figure in LATTICE_FIGURES.items()
    for noise in figure.noises
}
FIRST = _panel_name("3", 0.1)
