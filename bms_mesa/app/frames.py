"""One moment of a population as the browser draws it, and what lies under the pointer."""

import base64
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bms_mesa.app.brush import stroke
from bms_mesa.configuration.config import Config
from bms_mesa.errors import unknown
from bms_mesa.model.base import LatticeModel
from bms_mesa.plots.images import indexed_image, png
from bms_mesa.plots.palette import ACTION_COLORS, PAYOFF_COLORS, shades
from bms_mesa.runs.randomness import mutants
from bms_mesa.scoring.bounds import has_bounds
from bms_mesa.user_code.own_code import own_code

_SIDE = 640  # pixels of a picture whose cells are not squares
_NEAR = 4  # pixels within which the pointer finds a small node


def colorings(config: Config) -> list[str]:
    names = ["strategy"] if config.pairwise else ["strategy", "action"]
    if config.played is not None:
        names.append("payoff")
    return [
        *names,
        *(name for name, shape in own_code(config).declared.shapes.items() if not shape),
    ]


class Frame:
    def __init__(self, model: LatticeModel, coloring: str, codes: Iterable[int] = ()) -> None:
        """The legend has the strategies with these `codes`, or else of the mix; and any present."""
        self._config, self._model, self._state = model.config, model, model.state()
        present = np.flatnonzero(np.bincount(self._state.strategies.ravel()))
        listed = np.union1d(list(codes) or mutants(self._config), present).tolist()
        self._strategies = strategies = self._config.strategies.among(listed)
        self._picture = self._state.population.picture
        self.smooth = self._picture.smooth
        if coloring not in colorings(self._config):
            raise unknown("color", coloring, colorings(self._config))
        if coloring == "strategy":
            self._indices, self._colors = self._state.strategies, strategies.colors
            names = {code: strategies[code].label for code in listed}
        elif coloring == "action":
            self._indices, self._colors = self._state.actions, ACTION_COLORS
            names = {1: "C, cooperates", 0: "D, defects"}
        elif coloring != "payoff":
            names = self._shade(self._state.rule_state[coloring], coloring)
        elif not has_bounds(self._config):
            names = self._shade(self._payoffs, "payoff")
        else:
            games = self._mean_games() if self._config.scoring == "total" else 1
            low, high = (games * float(payoff) for payoff in self._config.payoff_range)
            names = self._shade(self._payoffs, "payoff", low, high)
        self.legend = [{"color": self._colors[at], "label": name} for at, name in names.items()]

    def _mean_games(self) -> float:
        config, population = self._config, self._state.population
        neighbors = float(population.strengths.mean()) if population.weights else config.q
        return neighbors + config.self_play

    def _shade(self, values: NDArray, what: str, *ends: float) -> dict[int, str]:
        (self._indices, low, high), top = shades(values, *ends), len(PAYOFF_COLORS) - 1
        self._colors, marks = PAYOFF_COLORS, range(0, top + 1, top // 4)
        return {at: f"{what} {low + at / top * (high - low):.3g}" for at in marks}

    @cached_property
    def _payoffs(self) -> NDArray:
        return self._model._payoffs(self._state)

    @cached_property
    def _owners(self) -> NDArray:
        return self._picture.owners(self._indices, _SIDE)

    def image(self, side: int) -> Image.Image:
        return indexed_image(self._picture, self._indices, self._colors, side)

    def data_url(self) -> str:
        image = indexed_image(self._picture, self._indices, self._colors, _SIDE, enlarge=False)
        return f"data:image/png;base64,{base64.b64encode(png(image)).decode()}"

    def _cell_at(self, row: int, column: int) -> int | None:
        if row < 0 or column < 0:
            return None
        for reach in (0, _NEAR):
            rows, columns = (slice(max(at - reach, 0), at + reach + 1) for at in (row, column))
            if (near := self._owners[rows, columns]).size and near.max() >= 0:
                return int(near.max())
        return None

    def text_at(self, pixel: tuple[int, int] | None) -> str:
        if pixel is None or (cell := self._cell_at(*pixel)) is None:
            return "Point at a cell to see its strategy, action and score."
        state, population = self._state, self._state.population
        facts = [self._strategies[state.strategies.flat[cell]].label]
        facts += [] if self._config.pairwise else [f"plays {'DC'[state.actions.flat[cell]]}"]
        facts += [] if population.side else [f"degree {population.degrees[cell]:,}"]
        numbers = {
            n: values for n, values in state.rule_state.items() if n in colorings(self._config)
        }
        facts += [f"{name} {values.flat[cell]:.4g}" for name, values in numbers.items()]
        if self._config.played is not None:
            scores = self._payoffs if state.scores is None else state.scores
            facts.append(f"score {scores.flat[cell]:.6g}")
        return f"{population.cell_name(cell)}: {', '.join(facts)}"

    def cells_along(self, path: Sequence[Sequence[int]], radius: int) -> NDArray:
        """Those within about `radius` cells of a path of pixels."""
        owners = self._owners
        pixels = min(
            round(radius * (owners.size / self._indices.size) ** 0.5), 60 if self.smooth else radius
        )
        covered = owners[stroke(owners.shape, path, pixels)]
        if (last := self._cell_at(*path[-1])) is not None:
            covered = np.append(covered, last)
        return np.unique(covered[covered >= 0])
