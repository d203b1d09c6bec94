"""Hypothesis strategies for every option."""

import warnings
from contextlib import contextmanager

import networkx as nx
from hypothesis import assume, strategies as st

import bms_mesa as bms
from bms_mesa.configuration.combinations import unused_options
from bms_mesa.configuration.config import OPTIONS, READINGS
from bms_mesa.configuration.options import choices
from bms_mesa.games.families import FAMILIES

PAYOFFS = st.sampled_from([0, 1, 2, -1, 0.1, 0.3, "4/3", 1.333])
SEEDS = st.integers(0, 2**64 - 1)
TWO_BY_TWO = st.sampled_from(list(bms.GAMES)) | st.builds(bms.Game, *[PAYOFFS] * 4)


@st.composite
def graphs(draw):
    """With a hub, and with nodes that have no neighbors."""
    nodes = draw(st.integers(2, 30))
    graph = nx.gnp_random_graph(
        nodes, draw(st.sampled_from([0, 0.1, 0.3])), draw(st.integers(0, 99))
    )
    hub = draw(st.integers(0, nodes - 1))
    graph.add_edges_from(
        (hub, other) for other in range(draw(st.integers(0, nodes))) if other != hub
    )
    graph.add_nodes_from(["alone", "apart"])
    return graph


@st.composite
def matrices(draw):
    names = "CDxyz"[draw(st.integers(0, 1)) :][: draw(st.integers(2, 4))]
    return bms.MatrixGame({row: {column: draw(PAYOFFS) for column in names} for row in names})


PAPER_OPTIONS = {
    "game": TWO_BY_TWO,
    "neighborhood": st.sampled_from([4, 8]),
    "noise": st.sampled_from([0, 1e-6, 0.1, 0.5, 1]),
    "self_play": st.booleans(),
    "mix": st.sampled_from([None, "ALLC=1,ALLD=1", "TFT=3,Pavlov=1,#4=0.5"]),
} | {name: st.sampled_from(choices(name)) for name in ("update", "scoring", "opening", *READINGS)}
ALL_OPTIONS = PAPER_OPTIONS | {
    name: st.sampled_from(choices(name)) for name in OPTIONS if choices(name)
}
ALL_OPTIONS |= {
    "network": st.one_of(
        st.just("lattice"), st.sampled_from(choices("network")), graphs(), st.just("complete")
    ),
    "game": st.one_of(
        TWO_BY_TWO, st.sampled_from(list(FAMILIES)), st.just("public-goods"), matrices()
    ),
    "role_models": st.just("none"),  # which would leave few examples for the tuned paths
    "weighted": st.just(False),  # tests/links has graphs with weights
    "size": st.integers(3, 14),
    "nodes": st.integers(7, 40),
    "degree": st.sampled_from([2, 4, 6]),
    "rewiring": st.sampled_from([0, 0.3, 1]),
    "benefit": st.sampled_from([1.2, 3]),
    "cost": st.sampled_from([0.2, 1]),
    "multiplier": st.sampled_from([1, 3.74, 5]),
    "strategy_set": st.sampled_from([None, "ALLD,ALLC,TFT,Pavlov,#4,GTFT=(1,1/3,1,1/3)"]),
    "temperature": st.sampled_from([1e-9, 0.1, 5]),
    "selection": st.sampled_from([0, 0.002, 0.01, 0.01, 0.1, 0.999]),
    "mutation": st.sampled_from([0, 0, 0.05, 1]),
    "memory": st.sampled_from([0, 0, 0.3, 0.5, 1]),
}


@st.composite
def configs(draw, **fixed):
    """Any valid setting. An option that the others have no use for is left out."""
    options = draw(st.fixed_dictionaries(ALL_OPTIONS | fixed))
    options = {name: v for name, v in options.items() if name not in unused_options(options)}
    if options["game"] == "public-goods":
        options |= {"interaction": "totalistic", "self_play": False, "strategy_set": None}
    if "noise" not in options:
        del options["mix"]
    if options["imitation"] == "birth-death":
        options["timing"] = "asynchronous"
    if options["timing"] == "asynchronous":
        options.pop("payoff_timing", None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", bms.BMSWarning)
            return bms.Config(**options)
    except bms.InputError:
        assume(False)


@contextmanager
def unless_selection_is_too_strong():
    """That shows only when a run has drawn its network."""
    try:
        yield
    except bms.InputError as error:
        assume("at a node of degree" not in str(error))
        raise
