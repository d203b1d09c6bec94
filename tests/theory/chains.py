"""A full Markov chain of ALLC and ALLD on a small graph, written from the rules alone."""

import math
from collections import Counter
from decimal import Decimal, localcontext
from fractions import Fraction

import networkx as nx
import numpy as np

KITE = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5), (0, 6)])
KITE = nx.convert_node_labels_to_integers(KITE, ordering="sorted")


def copies(graph, state, rule, benefit, selection, average):
    """Each (cell, neighbor, probability that a turn has the first copy the second)."""
    plays = {node: state >> node & 1 for node in graph}
    score = {n: sum(benefit * plays[m] - plays[n] for m in graph[n]) for n in graph}
    score = {n: score[n] / (graph.degree[n] if average else 1) for n in graph}
    fit = {n: 1 - selection + selection * score[n] for n in graph}
    for n in graph:
        for m in graph[n]:
            if rule == "birth-death":
                yield n, m, fit[m] / sum(fit.values()) / graph.degree[m]
            elif rule == "fermi":
                yield (
                    n,
                    m,
                    1 / (1 + math.exp((score[n] - score[m]) / 5)) / graph.degree[n] / len(graph),
                )
            else:
                rivals = [*graph[n], n] if rule == "roulette" else graph[n]
                yield n, m, fit[m] / sum(fit[k] for k in rivals) / len(graph)


def solve(graph, rule, benefit, selection, average=False):
    """One ALLC's chance to take over, and the mean steps until it is decided."""
    count = 2 ** len(graph)
    leaving = np.zeros((count, count))
    for state in range(count):
        for cell, other, chance in copies(graph, state, rule, benefit, selection, average):
            leaving[state, state] += chance
            leaving[state, state & ~(1 << cell) | (state >> other & 1) << cell] -= chance
    sides = np.column_stack([-leaving[1:-1, -1], np.full(count - 2, 1 / len(graph))])
    return np.linalg.solve(leaving[1:-1, 1:-1], sides)[[2**node - 1 for node in graph]].mean(axis=0)


def solve_in_fractions(graph, game, temperature):
    """The same for Fermi's rule in a 2×2 game. It is exact, for rates of 40 digits."""
    R, S, T, P = game.values
    last, rates = 2 ** len(graph) - 1, {}
    for state in range(1, last):
        plays = {node: state >> node & 1 for node in graph}
        score = {n: sum([[P, T], [S, R]][plays[n]][plays[m]] for m in graph[n]) for n in graph}
        rates[state] = Counter()
        for n, m in [
            link for link in graph.to_directed().edges if plays[link[0]] != plays[link[1]]
        ]:
            loss = (score[n] - score[m]) / Fraction(str(temperature))
            with localcontext(prec=40):
                chance = 1 / (1 + (Decimal(loss.numerator) / loss.denominator).exp())
            rates[state][state ^ 1 << n] += Fraction(chance) / graph.degree[n]
    rates["start"] = Counter({1 << node: Fraction(1) for node in graph})
    for state in range(1, last):
        leaving = rates.pop(state)
        leaving.pop(state, 0)
        total = sum(leaving.values())
        for row in rates.values():
            if entering := row.pop(state, 0):
                for target, rate in leaving.items():
                    row[target] += entering * rate / total
    return float(rates["start"][last] / len(graph))
