"""A full Markov chain of ALLC and ALLD on a small graph, written from the rules alone."""

import math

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
