"""Four rules as users wrote them for format 2. Pinned runs and stored results hold their bits."""

import bms_mesa as bms

ALLD, ALLC = 0, 15  # their codes among the 16


@bms.rule
def aspiration(cell: bms.Cell, level: float = 0.9, K: float = 0.1) -> int:
    """Switch if a game pays less, on average, than one aspires to."""
    shortfall = level - cell.score / max(cell.degree, 1)
    return ALLC - cell.strategy if cell.random() < bms.fermi(shortfall, K) else cell.strategy


@bms.rule
def best_response(cell: bms.Cell, K: float = 0.1) -> int:
    """Myopic: take the strategy that would pay more against the neighbors as they are."""
    gain = cell.payoff_with(ALLC) - cell.payoff_with(ALLD)
    return ALLC if cell.random() < bms.fermi(gain, K) else ALLD


@bms.rule(state={"reputation": 0.5})
def reputable(cell: bms.Cell, weight: float = 1.0) -> int:
    """Copy a neighbor more readily the better its name."""
    cell.reputation = 0.9 * cell.reputation + 0.1 * (cell.strategy == ALLC)
    other = cell.random_neighbor()
    gain = other.score - cell.score + weight * (other.reputation - cell.reputation)
    return other.strategy if cell.random() < bms.fermi(gain, 0.1) else cell.strategy


@bms.rule(state={"q_c": 0.0, "q_d": 0.0})
def q_learning(
    cell: bms.Cell, rate: float = 0.1, discount: float = 0.9, explore: float = 0.02
) -> int:
    """Learn what each action is worth, and mostly take the better one."""
    worth = cell.score + discount * max(cell.q_c, cell.q_d)
    if cell.action:
        cell.q_c += rate * (worth - cell.q_c)
    else:
        cell.q_d += rate * (worth - cell.q_d)
    if cell.random() < explore or cell.q_c == cell.q_d:
        return ALLC if cell.random() < 0.5 else ALLD
    return ALLC if cell.q_c > cell.q_d else ALLD
