"""Where a Markov chain ends, in logarithms and without a subtraction.

This is Grassmann, Taksar and Heyman's elimination (1985), by blocks. It stays accurate where a
state is left once in 10¹⁰⁰⁰ tries, and there a linear solver returns any number.
"""

from collections.abc import Iterable

import numpy as np

from bms_mesa.arrays import Floats

_UNDERFLOW = 1e-280


def _largest(logs: Floats, axis: int) -> Floats:
    return np.asarray(np.nan_to_num(logs.max(axis=axis, keepdims=True), neginf=0))


def _log_sum(logs: Floats) -> Floats:
    """Over the last axis, which is kept."""
    top = _largest(logs, -1)
    return np.asarray(np.log(np.exp(logs - top).sum(axis=-1, keepdims=True)) + top)


def _product(left: Floats, right: Floats) -> Floats:
    """Of two matrices of logarithms. Entries that scaling does not save are summed one by one."""
    rows, columns = _largest(left, 1), _largest(right, 0)
    scaled = np.exp(left - rows) @ np.exp(right - columns)
    product, lost = np.log(scaled) + rows + columns, scaled < _UNDERFLOW
    if lost.any():
        lost &= np.isfinite(left).astype(np.float32) @ np.isfinite(right).astype(np.float32) > 0
        across = np.ascontiguousarray(right.T)
        for row in np.flatnonzero(lost.any(axis=1)):
            terms = np.isfinite(left[row])
            product[row, lost[row]] = _log_sum(left[row, terms] + across[lost[row]][:, terms])[:, 0]
    return np.asarray(product)


def _exits(within: Floats, out: Floats) -> Floats:
    """For each state, the chance of leaving by each way `out`; the last way is never to leave.

    The arguments are rates. A move from a state to itself does not matter, and is not read.
    """
    if len(within) == 1:
        if np.isneginf(out).all():
            return np.append(out[0, 1:], 0)[None]
        return out - _log_sum(out)
    half = len(within) // 2
    rest = len(within) - half
    first = _exits(within[:half, :half], np.hstack([within[:half, half:], out[:half]]))
    direct = np.hstack([within[half:, half:], out[half:]])
    folded = np.logaddexp(direct, _product(within[half:, :half], first))
    second = _exits(folded[:, :rest], folded[:, rest:])
    return np.vstack([np.logaddexp(first[:, rest:], _product(first[:, :rest], second)), second])


def reaching_the_top(levels: Iterable[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """For a chain that moves one level up or down, between two levels of one absorbing state.

    `levels` has the logarithms of the rates (up, down) of each level between, from the top.
    Returns, for the states of the last, those of ending at the top and of never ending.
    """
    above = np.array([[0, -np.inf]])  # by state: [each state a level down, the top, never]
    with np.errstate(divide="ignore"):
        for up, down in levels:
            onward = _product(up, above)
            within = onward[:, :-2] if onward.shape[1] > 2 else np.full((len(up),) * 2, -np.inf)
            above = _exits(within, np.hstack([down, onward[:, -2:]]))
    return above[:, -2], above[:, -1]
