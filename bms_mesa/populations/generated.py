"""The networks that each run draws for itself."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from bms_mesa.arrays import Key
from bms_mesa.populations.base import Links, Population
from bms_mesa.populations.network import Network

if TYPE_CHECKING:
    from bms_mesa.populations.generators import Builder


@dataclass(frozen=True)
class Generated(Population):
    kind: str
    nodes: int
    degree: int
    rewiring: float = 0.0

    size_option = "nodes"
    drawn_anew = True

    def __post_init__(self) -> None:
        possible = (self.degree,) if self.kind in ("ring", "regular") else None
        self.__dict__.update(shape=(self.nodes,), caption=f"{self.nodes:,} nodes")
        self.__dict__.update(mean_degree=self.degree, possible_degrees=possible)
        self.__dict__.update(is_random=self.kind != "ring")

    def new_builder(self) -> Builder:
        """The arrays in which `generators.generate` makes one network after another."""
        from bms_mesa.populations.generators import new_builder

        return new_builder(self.kind, self.nodes, self.degree, self.rewiring)

    def drawn(self, key: Key) -> Network:
        from bms_mesa.populations.generators import generate_once

        generate_once(builder := self.new_builder(), key)
        ring = self.kind in ("ring", "small-world") and self.rewiring <= 0.3
        return Network(Links(builder.first, builder.around), ring=ring)
