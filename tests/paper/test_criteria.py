import numpy as np

from bms_mesa.paper import criteria


def runs(*shares):
    """One run for each mapping from a strategy's digits to its share."""
    return np.array([[run.get(f"{code:04b}", 0) for code in range(16)] for run in shares])


def holds(criterion, *panels):
    return criterion.test(dict(enumerate(panels))).holds


def test_only_needs_nine_tenths_together_and_a_twentieth_each():
    only = criteria.only("0011 1011")
    assert holds(only, runs({"0011": 0.051, "1011": 0.85}))
    assert not holds(only, runs({"0011": 0.049, "1011": 0.951}))
    assert not holds(only, runs({"0011": 0.45, "1011": 0.449}))


def test_all_means_095():
    assert holds(criteria.takes_all("1011"), runs({"1011": 0.95}))
    assert not holds(criteria.takes_all("1011"), runs({"1011": 0.949}))


def test_diversity_needs_five():
    four = dict.fromkeys(("0000", "0001", "0010", "0011"), 0.2)
    assert holds(criteria.diverse(), runs(four | {"1111": 0.02}))
    assert not holds(criteria.diverse(), runs(four | {"1111": 0.019}))


def test_fixation_is_counted_by_run():
    fixed, mixed = {"0010": 0.99}, {"0010": 0.98}
    assert holds(criteria.fixated(), runs(*[fixed] * 5, *[{"1010": 1}] * 4, mixed))
    assert not holds(criteria.fixated(), runs(*[fixed] * 8, mixed, mixed))


def test_leading_in_each_panel_and_trading_places():
    first, second = runs({"1011": 0.6, "0011": 0.4}), runs({"1011": 0.4, "0011": 0.6})
    assert holds(criteria.leads("1011"), first, first)
    assert not holds(criteria.leads("1011"), first, second)
    assert holds(criteria.trade_places("1011 0011"), first, second)
    assert not holds(criteria.trade_places("1011 0011"), first, first)
    assert not holds(criteria.both(criteria.only("1011 0011"), criteria.leads("1011")), second)
