"""NetworkX's approximations of cliques and independent sets: exact if that is quick."""

from __future__ import annotations

import contextlib
import itertools
import math

import numpy as np

from nx_kplex._cliques.maximum import MaximumClique
from nx_kplex._engine.runner import Options
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._independent_sets.maximum_search import IndependentSet
from nx_kplex._independent_sets.reduction import Problem
from nx_kplex._optimum.incumbent import Incumbent
from nx_kplex._optimum.subproblems import Budgeted, OutOfSteps
from nx_kplex._types import Int32s, Node

# The exact search's steps, and the local search's turns after that: some tenths of a second each.
STEPS = 300_000
TURNS = 10


def _best(maximum: Incumbent) -> Int32s:
    maximum.questions = Budgeted(STEPS)
    with contextlib.suppress(OutOfSteps):
        return maximum.solve()
    for group in itertools.islice(maximum.wander(math.inf), TURNS):
        maximum.offer(group)
    return maximum.best


def max_clique(G: AnyGraph) -> set[Node]:
    graph = as_indexed(G)
    return set(graph.labels_of(_best(MaximumClique(graph.adjacency, Options()))))


def large_clique_size(G: AnyGraph) -> int:
    return len(max_clique(G))


def maximum_independent_set(G: AnyGraph) -> set[Node]:
    """Self-loops are ignored, as NetworkX ignores them here."""
    graph = as_indexed(G)
    problem = Problem(graph.adjacency, np.ones(len(graph), np.int64))
    return set(graph.labels_of(_best(IndependentSet(problem, Options()))))
