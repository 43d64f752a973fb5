"""The object that NetworkX dispatches to."""

from __future__ import annotations

import functools
import inspect
import types
from collections.abc import Callable
from typing import Any

import networkx as nx

import nx_kplex
from nx_kplex._api import declaration as choice
from nx_kplex._api.signatures import signatures
from nx_kplex._api.timing import BY_PRIORITY
from nx_kplex._cliques import approximation
from nx_kplex._cliques import networkx_cliques as cliques
from nx_kplex._communities import networkx_louvain as louvain
from nx_kplex._cores import cores
from nx_kplex._graph.csr import CSRGraph
from nx_kplex._names import OWN_FUNCTIONS, PREFIX
from nx_kplex._triangles import clustering, triangles

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "all_triangles": triangles.all_triangles,
    "average_clustering": clustering.average_clustering,
    "clustering": clustering.clustering,
    "core_number": cores.core_number,
    "enumerate_all_cliques": cliques.enumerate_all_cliques,
    "find_cliques": cliques.find_cliques,
    "find_cliques_recursive": cliques.find_cliques_recursive,
    "generalized_degree": triangles.generalized_degree,
    "k_clique_communities": cliques.k_clique_communities,
    "k_core": cores.k_core,
    "k_corona": cores.k_corona,
    "k_crust": cores.k_crust,
    "k_shell": cores.k_shell,
    "k_truss": cores.k_truss,
    "large_clique_size": approximation.large_clique_size,
    "louvain_communities": louvain.louvain_communities,
    "louvain_partitions": louvain.louvain_partitions,
    "make_max_clique_graph": cliques.make_max_clique_graph,
    "max_clique": approximation.max_clique,
    "max_weight_clique": cliques.max_weight_clique,
    "maximum_independent_set": approximation.maximum_independent_set,
    "modularity": louvain.modularity,
    "node_clique_number": cliques.node_clique_number,
    "onion_layers": cores.onion_layers,
    "transitivity": clustering.transitivity,
    "triangles": triangles.triangles,
}


def _called_by_name(name: str) -> Callable[..., Any]:
    function = FUNCTIONS[name]

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        return function(**signatures(name, function).by_name(args, kwargs))

    return call


def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    BY_PRIORITY.set(False)
    if name not in FUNCTIONS:
        return True
    both = signatures(name, FUNCTIONS[name])
    if unknown := both.unknown(given := both.by_name(args, kwargs)):
        return f"this release of nx-kplex does not know the argument {unknown}"
    return choice.can_run(name, given)


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    BY_PRIORITY.set(True)
    if name not in FUNCTIONS:
        return True
    return choice.should_run(name, signatures(name, FUNCTIONS[name]).by_name(args, kwargs))


def convert_from_nx(G: nx.Graph[Any], *args: Any, **kwargs: Any) -> nx.Graph[Any]:
    """Pass the graph through, so that each function reads it as it is at the call.

    NetworkX's cache would outlive a change to a view's parent or to a weight. `_graph.cache`
    keeps the arrays when that is safe. NetworkX is about to store our answer in the table
    removed here, and so will not warn of a cache hit that reuses nothing.
    """
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("kplex", None)
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.to_networkx() if isinstance(result, CSRGraph) else result


backend = types.SimpleNamespace(
    **{name: _called_by_name(name) for name in FUNCTIONS},
    **{PREFIX + name: inspect.unwrap(getattr(nx_kplex, name)) for name in OWN_FUNCTIONS},
    can_run=can_run,
    should_run=should_run,
    convert_from_nx=convert_from_nx,
    convert_to_nx=convert_to_nx,
)
