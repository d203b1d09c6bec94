"""Small runs that pin each rule's results. `python -m tests.pinned` prints them as stored."""

import hashlib
import importlib
import json

import networkx as nx
import numpy as np

import bms_mesa as bms
from bms_mesa.imitation.catalog import BY_FITNESS
from tests.user_code import released_rules

NETWORKS = "complete", "ring", "small-world", "regular", "random", "scale-free"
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
TURNS = {"timing": "asynchronous"}
DUEL = TURNS | {"mix": "C,D", "noise": 0, "imitation": "fermi", "neighborhood": 4}
RULES += [
    {"neighborhood": 6},
    {"neighborhood": 3, "size": 14},
    *({"network": name, "nodes": 60} for name in NETWORKS),
    {"network": "scale-free", "nodes": 60, "scoring": "average", "imitation": "proportional"},
    DUEL | {"game": "weak-pd", "benefit": 1.02},
    DUEL | {"game": "snowdrift", "cost": 0.3},
    DUEL | {"game": "donation", "cost": 0.02},
    DUEL | {"game": "public-goods", "multiplier": 4},
    {"game": "public-goods", "multiplier": 5},
    {"game": "loners", "benefit": 1.2, "noise": 0},
    TURNS | {"game": "rock-paper-scissors", "noise": 0, "imitation": "fermi"},
    {"interaction": "pairwise", "imitation": "fermi"},
    {"interaction": "pairwise", "strategy_set": "ALLD,TFT,GTFT=(1,1/3,1,1/3)"},
    {"imitation": "death-birth", "selection": 0.5},
    {"imitation": "roulette", "selection": 0.5, "network": "complete", "nodes": 60},
    *(TURNS | {"imitation": name, "selection": 0.5} for name in BY_FITNESS),
    {"imitation": "reputable", "mix": "C,D"},
    {"imitation": "q_learning", "mix": "C,D"},
    {"opening": "own"},
    {"network": "karate", "weighted": True},
    {"network": "karate", "weighted": True, "imitation": "death-birth", "role_models": "random"},
    {"role_models": "everyone", "imitation": "fermi"},
    *({"recipe": name} for name in ("punishment", "cycle", "link_weights", "zealots", "rewiring")),
]


def config_of(rule):
    if "recipe" in rule:
        config = importlib.import_module(f"recipes.{rule['recipe']}").config
        return config.replace(size=13) if config.network == "lattice" else config.replace(nodes=60)
    options = ({} if "network" in rule else {"size": 13}) | {"noise": 0.1} | rule
    name = options.get("imitation", "best")
    if options.get("network") == "karate":
        options["network"] = nx.karate_club_graph()
    return bms.Config(**options | {"imitation": getattr(released_rules, name, name)})


def fingerprint(rule, engine="fast"):
    result = bms.simulate(config_of(rule), steps=12, runs=2, seed=2026, engine=engine, workers=1)
    table = np.nan_to_num(result.frequencies.to_numpy("<f8"), nan=-1)
    arrays = [a for a in (result.strategies, result.actions, table) if a is not None]
    digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()[:20]
    first_row = "".join(f"{code:x}" for code in result.strategies.ravel()[:13])
    return f"{first_row} {digest}"


if __name__ == "__main__":
    print(json.dumps({str(rule): fingerprint(rule) for rule in RULES}, indent=1))
