"""Press and Dyson (2012): an extortioner takes three times the other's surplus over P."""

from matplotlib import pyplot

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
    ax = pyplot.subplots()[1]
    ax.axline((1, 1), slope=3, color="gray", label="own − 1 = 3 × (other's − 1)")
    for other in STRATEGIES:
        ax.plot(payoffs.loc[other, "Extort"], payoffs.loc["Extort", other], "o", label=other)
    ax.set(xlabel="the other's payoff", ylabel="the extortioner's payoff")
    ax.legend(frameon=False)
    pyplot.savefig("press-dyson.png")
