"""Networks as discs and lines, or as shares by degree where the nodes are too many."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bms_mesa.arrays import Bytes, Floats, Ints
from bms_mesa.populations.pictures.base import LINE, PAPER, TEXT, Owners, Picture
from bms_mesa.populations.pictures.layouts import pushed_apart

if TYPE_CHECKING:
    from bms_mesa.populations.base import Population


MOST_NODES, _MOST_LINKS, _MOST_BARS = 20_000, 40_000, 12
_WIDEST = 6


def _widths(population: Population) -> Floats:
    """As multiples of a plain line's, in proportion to the mean weight of the two directions."""
    if population.weights is None or not population.weights.whole.any():
        return np.ones(len(population.links().around))
    whole = population.weights.whole
    both = whole + whole[population.places_back()]
    return np.asarray(np.maximum(both / max(both.max() / _WIDEST, both.min()), 0.3))


class Discs(Picture):
    """`places` and `radii` are shares of the picture's side. A disc's area grows with degree."""

    def __init__(self, population: Population) -> None:
        places, with_links = population.layout
        areas = np.maximum(population.degrees, 1) ** 0.8
        covered = min(0.28, 0.03 + len(areas) / 600)  # of the picture
        radii = np.minimum(np.sqrt(covered * areas / areas.sum()), 0.13)
        if len(places) > 1 and np.ptp(np.hypot(*places.T)) < 0.5:  # a ring has less room
            gaps = np.hypot(*np.diff(places, axis=0).T)
            radii = np.minimum(radii, 0.45 * np.median(gaps) * radii / np.median(radii))
        places = pushed_apart(places, radii)
        reach = 2.04 * (abs(places) + radii[:, None]).max()
        self.places, self.radii = places / reach + 0.5, radii / reach
        self.links, self.widths = np.empty((0, 2), dtype=np.uint32), np.empty(0)
        if with_links and population.cells * population.mean_degree <= 2 * _MOST_LINKS:
            ends = np.column_stack(population.ends())
            once = ends[:, 0] < ends[:, 1]
            self.links, self.widths = ends[once], _widths(population)[once]
        self._kept: dict[int, Owners] = {}

    def owners(self, indices: Bytes, side: int) -> Owners:
        if side not in self._kept:
            image, places = Image.new("I", (side, side), PAPER), self.places * side
            pen = ImageDraw.Draw(image)
            lines = places[self.links].reshape(-1, 4).tolist()
            for line, width in zip(lines, self.widths.tolist(), strict=True):
                pen.line(line, LINE, max(1, round(width)))
            radii = np.maximum(self.radii * side - 0.5, 0.5)[:, None]
            boxes = np.hstack([places - radii, places + radii]).tolist()
            for node in np.argsort(self.radii, kind="stable").tolist():
                pen.ellipse(boxes[node], node)
            self._kept = {side: np.array(image, dtype=np.int32)}
        return self._kept[side]


def degree_classes(degrees: Ints) -> list[tuple[str, Ints]]:
    """A name and the nodes of each degree, or of ranges that double where those are too many."""
    edges = np.unique(degrees)
    if len(edges) > _MOST_BARS:
        edges = np.unique(
            np.geomspace(edges[0] + 1, edges[-1] + 2, _MOST_BARS + 1)[:-1].astype(int) - 1
        )
        edges[0] = degrees.min()
    classes = []
    for low, high in pairwise([*edges, degrees.max() + 1]):
        if len(nodes := np.flatnonzero((degrees >= low) & (degrees < high))):
            least, most = degrees[nodes].min(), degrees[nodes].max()
            classes.append((str(least) if least == most else f"{least}–{most}", nodes))
    return classes


class Bars(Picture):
    """A bar for each class of degree, filled from the left with its nodes in order of color."""

    note = "shares by degree"

    def __init__(self, population: Population) -> None:
        self.classes = degree_classes(population.degrees)

    def owners(self, indices: Bytes, side: int) -> Owners:
        image, font = Image.new("1", (side, side)), ImageFont.load_default(side // 34)
        pen, left, top = ImageDraw.Draw(image), side // 5, side // 12
        height = min((side - top) // len(self.classes), side // 3)
        pen.text((left - side // 60, top // 2), "degree", 1, font, "rm")
        pen.text((left, top // 2), "shares of the nodes with that degree", 1, font, "lm")
        for place, (name, _) in enumerate(self.classes):
            middle = top + (place + 0.43) * height
            pen.text((left - side // 60, middle), name.replace("–", "-"), 1, font, "rm")
        owners = np.where(np.asarray(image), TEXT, PAPER).astype(np.int32)
        for place, (_, nodes) in enumerate(self.classes):
            bar = owners[top + place * height :][: height * 6 // 7, left:]
            in_order = nodes[np.argsort(indices[nodes], kind="stable")]
            bar[:] = in_order[np.arange(bar.size) * len(nodes) // bar.size].reshape(bar.T.shape).T
        return owners


def network_picture(population: Population) -> Picture:
    return Discs(population) if population.cells <= MOST_NODES else Bars(population)
