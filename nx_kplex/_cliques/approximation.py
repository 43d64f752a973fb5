"""NetworkX's approximations of the largest clique, which we solve exactly if that is quick."""

from __future__ import annotations

from nx_kplex._api.declaration import networkx_function
from nx_kplex._cliques.maximum import MaximumClique
from nx_kplex._engine.search import Options
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._optimum.solve import BUDGETED, best_within_budget
from nx_kplex._types import Node


@networkx_function(BUDGETED)
def max_clique(G: AnyGraph) -> set[Node]:
    graph = as_indexed(G)
    return set(graph.labels_of(best_within_budget(MaximumClique(graph.adjacency, Options()))))


@networkx_function(BUDGETED)
def large_clique_size(G: AnyGraph) -> int:
    return len(max_clique(G))
