"""Press and Dyson (2012): an extortioner takes three times the other's surplus over P."""

import bms_mesa as bms

STRATEGIES = {
    "Extort": ("11/13", "1/2", "7/26", 0),
    "GTFT": (1, "1/3", 1, "1/3"),
    "Pavlov": "Pavlov",
    "ALLC": "ALLC",
    "ALLD": "ALLD",
}

if __name__ == "__main__":
    payoffs = bms.tournament(bms.Game(R=3, S=0, T=5, P=1), strategy_set=STRATEGIES, exact=True)
    for other in STRATEGIES:
        own, theirs = payoffs.loc["Extort", other], payoffs.loc[other, "Extort"]
        print(f"against {other}: {own} and {theirs}; it holds: {own - 1 == 3 * (theirs - 1)}")
