"""Everyone meets everyone: the replicator equation, and the limit of rare mutation."""

import math
from fractions import Fraction

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.special import logsumexp, softmax

from bms_mesa.arrays import Bytes, Floats
from bms_mesa.configuration.config import Config, read_config
from bms_mesa.errors import InputError, warn
from bms_mesa.games.columns import with_strategies
from bms_mesa.games.families import PARAMETERS, PublicGoods
from bms_mesa.parallel.memory import require_memory
from bms_mesa.reading.values import positive, whole
from bms_mesa.runs.randomness import mutants
from bms_mesa.scoring.pairs import exact_matrix
from bms_mesa.theory.fixation import chain_fixation

_OF_THE_GAME = {"game", *PARAMETERS, "interaction", "strategy_set", "mix", "noise"}


def _payoffs(config: Config, what: str, used: set[str]) -> tuple[Bytes, Floats]:
    """The codes of the mix, and the payoffs between them."""
    if isinstance(config.played, PublicGoods):
        raise InputError(f"{what} needs the payoffs of pairs, and public goods has only groups.")
    if idle := [name for name in config.changes() if name not in _OF_THE_GAME | used]:
        warn(f"{what} does not depend on {', '.join(idle)}.")
    codes = np.sort(mutants(config))
    return codes, np.array(exact_matrix(config), dtype=float)[np.ix_(codes, codes)]


def _solved(payoffs: Floats, first_logs: Floats, mutation: float, times: Floats) -> Floats:
    """The shares by [time, strategy].

    Without mutation their logarithms are followed, which keeps tiny shares accurate and above 0.
    Mutation lifts a tiny share at a rate that no step in its logarithm can follow.
    """

    def of_logs(_: float, logs: Floats, /) -> Floats:
        shares = softmax(logs)
        return np.asarray(payoffs @ shares - shares @ payoffs @ shares)

    def of_shares(_: float, shares: Floats, /) -> Floats:
        gains = payoffs @ shares - shares @ payoffs @ shares / shares.sum()
        return np.asarray(shares * gains + mutation * (shares.mean() - shares))

    if mutation:
        growth, first, least = of_shares, softmax(first_logs), max(1e-12 * mutation, 1e-150)
    else:
        growth, first, least = of_logs, first_logs, 1e-10
    found = solve_ivp(growth, times[[0, -1]], first, "DOP853", times, rtol=1e-10, atol=least)
    if not found.success:
        raise InputError(f"The replicator equation could not be solved: {found.message}")
    return np.asarray(found.y.T if mutation else softmax(found.y, axis=0).T)


def replicator(
    config: Config | None = None, time: float = 100, *, points: int = 501, **options: object
) -> pd.DataFrame:
    """Solve the replicator equation of an infinite, well-mixed population.

    A strategy's share grows at the rate by which its pairwise payoff exceeds the mean. `mutation`
    is the rate at which cells take a random strategy of the mix.

    Args:
        config: It gives the game and the starting `mix`.
        time: How long the equation runs.
        points: The number of rows.
        options: Changes to `config`.

    Returns:
        A DataFrame of the `time`, each strategy's share, and the mean `payoff`.

    Example:
        >>> table = bms.replicator(game="rock-paper-scissors", mix="rock=2,paper=1,scissors=1")
    """
    config = read_config(config).replace(**options)
    codes, payoffs = _payoffs(config, "The replicator equation", {"mutation"})
    times = np.linspace(0, positive("time", time), whole("points", points, 2, 10**6))
    if times[-1] * np.ptp(payoffs) > 1e6:
        raise InputError("time × the range of the payoffs must stay below a million. Lower time.")
    names = config.strategies.names
    weights = [config.mix[names[code]] if config.mix else Fraction(1) for code in codes]
    logs = np.array([math.log(w.numerator) - math.log(w.denominator) for w in weights])
    present, shares = (
        _solved(payoffs, logs, config.mutation, times),
        np.zeros((len(times), len(names))),
    )
    shares[:, codes] = present
    if "time" in names:
        raise InputError("The name 'time' is taken: the table has such a column. Rename it.")
    table = pd.DataFrame(shares, columns=names).assign(payoff=(present @ payoffs * present).sum(1))
    table.insert(0, "time", times)
    table.attrs["payoffs"] = payoffs.tolist()
    return with_strategies(table, config.strategies)


def _stationary(log_rates: Floats) -> Floats:
    """Grassmann, Taksar and Heyman's elimination, in logarithms. It never subtracts."""
    rates, logs = log_rates.copy(), np.zeros(len(log_rates))
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] -= logsumexp(rates[last, :last])
        through = rates[:last, last, None] + rates[last, :last]
        rates[:last, :last] = np.logaddexp(rates[:last, :last], through)
    for state in range(1, len(rates)):
        logs[state] = logsumexp(logs[:state] + rates[:state, state])
    return np.asarray(softmax(logs))


def rare_mutation(config: Config | None = None, **options: object) -> pd.Series:
    """Compute the long-run shares if each mutant is decided before the next one comes.

    Args:
        config: It must have the `complete` network and Fermi imitation. Mutants come from its mix.
        options: Changes to `config`.

    Returns:
        A Series of each strategy's share, from the exact fixation probabilities.

    Example:
        >>> shares = bms.rare_mutation(network="complete", nodes=20, imitation="fermi", mix="C,D")
        >>> shares.idxmax()
        'DDDD'
    """
    config = read_config(config).replace(**options)
    if not config.population.all_linked or config.imitation not in ("best", "fermi"):
        raise InputError(
            "The limit of rare mutation is for Fermi imitation in a well-mixed population. Give "
            "network 'complete' with its nodes, and imitation 'fermi'."
        )
    used = {"network", "nodes", "imitation", "timing", "temperature", "scoring", "self_play"}
    codes, payoffs = _payoffs(config, "The limit of rare mutation", used)
    nodes, alone, kinds = config.nodes, not config.self_play, len(codes)
    require_memory({"Lower nodes.": 80 * nodes * kinds})
    counts, own = np.arange(1, nodes), payoffs.diagonal()[:, None]
    scale = config.temperature * (nodes - alone if config.scoring == "average" else 1)
    log_rates = np.empty((kinds, kinds))  # from the row's strategy to the column's
    for resident in range(kinds):
        invading = (counts - alone) * own + (nodes - counts) * payoffs[:, [resident]]
        holding = counts * payoffs[resident, :, None] + (nodes - counts - alone) * own[resident]
        log_rates[resident] = chain_fixation((holding - invading) / scale)
    shares = np.zeros(len(config.strategies))
    shares[codes] = _stationary(log_rates)
    index = pd.Index(config.strategies.names, name="strategy")
    return with_strategies(pd.Series(shares, index, name="share"), config.strategies)
