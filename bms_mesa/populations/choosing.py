"""From the options to a population. Nothing heavy is loaded until one is made."""

from functools import lru_cache
from os import PathLike
from typing import TYPE_CHECKING, Any, Union

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.names import NEIGHBORS, OPTIONS_OF, ROLE_MODELS
from bms_mesa.reading.labelled import Labelled
from bms_mesa.reading.paths import names_a_file
from bms_mesa.reading.values import as_fraction, choice

if TYPE_CHECKING:
    import networkx as nx

    from bms_mesa.populations.base import Population
    from bms_mesa.populations.network import Network

GraphLike = Union["nx.Graph", str, PathLike[str], "Population"]  # text is the name of a file


def read_neighborhood(value: object) -> str:
    """By its name, or by its number of neighbors."""
    for name, count in NEIGHBORS.items():
        if as_fraction(value) == count:
            return name
    return choice("neighborhood", value, [*NEIGHBORS, *map(str, NEIGHBORS.values())])


def read_network(value: Any) -> "str | Network":
    """A name in its standard spelling, or the user's own graph as a `Network`."""
    value = value.value if isinstance(value, Labelled) else value
    if isinstance(value, str):
        try:
            return choice("network", value, list(OPTIONS_OF))
        except InputError as error:
            if not names_a_file(value):
                raise InputError(f"{error} Also a file of a graph.") from None
    from bms_mesa.populations.files import reading
    from bms_mesa.populations.network import Network

    if isinstance(value, Network):
        return value
    if names_a_file(value):
        return reading.read_graph(value)
    if not hasattr(value, "is_multigraph"):
        raise InputError(f"network must be a name, a file or a networkx graph, not {shown(value)}.")
    return reading.from_networkx(value)


def read_role_models(value: object) -> "str | Network":
    """As `read_network`, with the names of `ROLE_MODELS`."""
    if value is None:
        return "none"
    if as_fraction(value) is not None:
        return read_neighborhood(value)
    if type(value) is str:
        try:
            name = choice("role_models", value, [*ROLE_MODELS, "complete"])
            return "everyone" if name == "complete" else name
        except InputError as error:
            if not names_a_file(value):
                raise InputError(f"{error} Also a file of a graph.") from None
    return read_network(value)


def refuse_impossible(network: Any, **options: Any) -> None:
    used = OPTIONS_OF.get(network, ())
    size, nodes, degree = options["size"], options["nodes"], options["degree"]
    if options["neighborhood"] == "honeycomb" and options["boundary"] == "periodic" and size % 2:
        raise InputError(
            f"A periodic honeycomb needs an even size, not {size}. Use {size + 1}, or fixed edges."
        )
    if "degree" not in used:
        return
    if degree >= nodes:
        raise InputError(f"degree must be below nodes, {nodes:,}, not {degree:,}.")
    if degree % 2 and network not in ("regular", "random"):
        raise InputError(f"A {network} network needs an even degree, not {degree}.")
    if nodes * degree % 2:
        raise InputError(
            f"nodes × degree must be even, since a link has two ends; {nodes:,} × {degree} is odd."
        )


@lru_cache(maxsize=16)
def named_population(network: str, *options: Any) -> "Population":
    """`options` are the values of `OPTIONS_OF[network]`."""
    from bms_mesa.populations.complete import Complete
    from bms_mesa.populations.generated import Generated
    from bms_mesa.populations.lattice import Lattice

    if network == "lattice":
        return Lattice(options[0], options[1], periodic=options[2] == "periodic")
    return Complete(*options) if network == "complete" else Generated(network, *options)


@lru_cache(maxsize=2)
def with_listed_links(population: "Population") -> "Network":
    from bms_mesa.populations.network import Network

    return Network(population.links())
