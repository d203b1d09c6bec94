"""Cells leave defectors for strangers, so cooperators come to be linked with each other.

After Santos, Pacheco and Lenaerts (2006), PLoS Computational Biology 2, e140.
"""

import bms_mesa as bms


@bms.schedule
def rewiring(world: bms.World, rewire: float = 0.4) -> None:
    """Imitate, or leave a defector for a stranger."""
    for cell in world.turns():
        if cell.degree == 0:
            continue
        if world.random() >= rewire:
            cell.imitate()
            continue
        other = cell.random_neighbor()
        if other.strategy == bms.ALLD and cell.link_to(world.random_cell()):
            cell.unlink(other)


config = bms.Config(
    timing=rewiring,
    network="random",
    nodes=10_000,
    degree=8,
    game="weak-pd",
    benefit=1.8,
    mix="C,D",
    opening="own",
    imitation="fermi",
    mutation=0.01,
)
