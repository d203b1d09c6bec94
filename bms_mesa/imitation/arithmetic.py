"""Formulas that the rules share with the tuned paths. All run these very functions."""


def fermi(gain: float, K: float) -> float:
    """The probability of copying under the Fermi rule: 1 / (1 + exp(−gain / K)).

    The exponential is a Taylor series of x/256, squared eight times. Unlike the C library's, it
    gives the same bits on every machine.

    Args:
        gain: The other's score less one's own.
        K: The temperature, above 0.

    Returns:
        The probability, to within 1e-12.

    Example:
        >>> bms.fermi(0.0, 0.1)
        0.5
    """
    x = max(-40.0, min(40.0, -gain / K)) / 256
    square = x * x
    power = 1 + x + square * (1 / 2 + x * (1 / 6)) + square * square * (1 / 24 + x * (1 / 120))
    for _ in range(8):
        power *= power
    return 1 / (1 + power)


def fitness(score: float, selection: float) -> float:
    return 1 - selection + selection * score
