"""Small runs that pin each rule's results. `python -m tests.pinned` prints them as stored."""

import hashlib
import json

import bms_mesa as bms

RULES = [
    {},
    *({"game": game} for game in ("chicken", "stag-hunt", "leader", "hero", "R=1,S=0,T=4/3,P=0")),
    {"noise": 0},
    {"noise": 0.001},
    {"size": 70},
    {"neighborhood": "von-neumann"},
    {"update": "stochastic"},
    {"update": "stochastic", "neighborhood": "von-neumann"},
    {"update": "stochastic", "boundary": "fixed"},
    {"majority_tie": "literal"},
    {"majority_tie": "cooperating"},
    {"payoff_timing": "previous"},
    {"imitation_tie": "random"},
    {"mix": "ALLC=0.6,ALLD=0.3,TFT=0.1"},
    {"self_play": True},
    {"boundary": "fixed"},
    {"imitation": "fermi", "temperature": 0.5},
    {"imitation": "proportional"},
    {"mutation": 0.05},
    {"memory": 0.3},
    {"memory": 1},
    {"timing": "asynchronous"},
    {"timing": "asynchronous", "imitation_tie": "random", "update": "stochastic"},
    {"timing": "asynchronous", "imitation": "fermi", "mutation": 0.05, "memory": 0.5},
]


def fingerprint(rule, engine="fast"):
    config = bms.Config(**({"size": 13, "noise": 0.1} | rule))
    result = bms.simulate(config, steps=12, runs=2, seed=2026, engine=engine, workers=1)
    arrays = result.strategies, result.actions, result.frequencies.to_numpy("<f8")
    digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:20]
    first_row = "".join(f"{code:x}" for code in result.strategies[0, 0, :13])
    return f"{first_row} {digest}"


if __name__ == "__main__":
    print(json.dumps({str(rule): fingerprint(rule) for rule in RULES}, indent=1))
