"""What a run takes of the machine."""

from functools import lru_cache

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import is_tallied, role_models_of
from bms_mesa.errors import InputError
from bms_mesa.fast.paths import TWO_STRATEGIES, path_for
from bms_mesa.parallel.memory import require_memory
from bms_mesa.user_code.own_code import own_code

_SECONDS_IN_A_CALL = 0.05


def _listed_links(config: Config, engine: str) -> float:
    """For each cell. The fast engine lists none where everyone neighbors everyone."""
    population = config.population
    return 0 if population.all_linked and engine == "fast" else population.mean_degree


@lru_cache(maxsize=256)
def step_cost(config: Config, engine: str) -> float:
    """Rough seconds for one step of one run. It sizes tasks and weighs progress."""
    cells, links, path = config.population.cells, _listed_links(config, engine), path_for(config)
    if (second := role_models_of(config)) and config.imitation not in ("fermi", "proportional"):
        looks_at_all = engine == "agents" or config.timing != "synchronous"
        links += second.mean_degree if looks_at_all or not second.all_linked else 0
    if engine == "agents":
        updates = 2 if config.timing == "synchronous" else 1 + links
        return (1e-6 + 0.1e-6 * links) * updates * cells + 3e-4
    return float((path.seconds + path.seconds_a_link * links) * (cells**0.5 + 8) ** 2)


def stride(cost: float) -> int:
    """The steps of this cost to take in one call, which is short enough for Ctrl-C."""
    return max(1, int(_SECONDS_IN_A_CALL / cost))


def run_memory(config: Config, engine: str) -> int:
    """About the most that one run holds while it advances."""
    population, links, path = config.population, _listed_links(config, engine), path_for(config)
    each = path.bytes + path.bytes_a_link * links
    if population.drawn_anew:
        each += 24 * links
    if engine == "agents":
        each = 1500 + (0 if population.side else 500 + 200 * links)
    declared, second = own_code(config).declared, role_models_of(config)
    each += (
        32 * declared.width + (32 if engine == "fast" else 300) * len(declared.link_state) * links
    )
    if is_tallied(config):
        each += 48 * links + 8 * len(config.strategies)
    if second and not second.all_linked:
        each += 32 * second.mean_degree
    return int(each * population.cells)


def memory_advice(config: Config, engine: str, *others: str) -> str:
    fast = ", or use the fast engine" if engine == "agents" else ""
    return f"Lower {' or '.join((config.population.size_option, *others))}{fast}."


def require_run_memory(config: Config, engine: str) -> None:
    require_memory({memory_advice(config, engine): run_memory(config, engine)})
    if (
        path_for(config).bytes_a_link
        and config.population.cells * _listed_links(config, engine) >= 2**31
    ):
        raise InputError(f"A population may have 10⁹ links. {memory_advice(config, 'fast')}")
    if path_for(config) is TWO_STRATEGIES and config.population.cells >= 2**31:
        raise InputError(
            f"Asynchronous timing takes up to 2·10⁹ cells. {memory_advice(config, 'fast')}"
        )
