"""Generated rules give the same run on both engines, or the same mistake."""

import re
from collections import Counter
from pathlib import Path

import bms_mesa as bms
from tests.semantics import generated


def outcome(kind, config):
    try:
        model = kind(config, run_seed=1)
        model.fast_forward(3)
    except bms.InputError as error:
        if "UnboundLocalError" in str(error):  # for which Python 3.11 may name the line above
            return re.sub(r"line \d+", "line", str(error))
        return str(error)
    state = model.state()
    return [array.tobytes() for array in (state.strategies, *state.rule_state.values())]


def compare(seed, count):
    Path("mine.py").write_text(generated.source(seed, count))
    config, kinds = bms.Config(size=4, neighborhood=4, imitation="mine.py:mine"), Counter()
    for which in range(count):
        chosen = config.replace(which=which)
        agents, fast = outcome(bms.BMSModel, chosen), outcome(bms.FastBMSModel, chosen)
        if fast != agents:  # then it must be a refusal with a line
            assert "mine.py, line" in fast and "beyond" in fast, (seed, which, fast, agents)
        kinds["refused" if fast != agents else "failed" if isinstance(fast, str) else "ran"] += 1
    return kinds


def test_generated_rules():
    kinds = compare(seed=1, count=16)
    assert kinds["ran"] >= 10 and kinds["failed"] >= 1 and kinds["refused"] <= 1
