"""The object that NetworkX dispatches to."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Sized
from typing import Any

import networkx as nx

import nx_kplex
from nx_kplex._backend import cliques, cores
from nx_kplex._backend.info import NETWORKX_FUNCTIONS
from nx_kplex._graph.csr import CSRGraph
from nx_kplex._names import OWN_FUNCTIONS, PREFIX

_SMALL_GRAPH = 24
_FEW_NODES = 50


def _named(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    code = inspect.unwrap(getattr(backend, name)).__code__
    return dict(zip(code.co_varnames, args, strict=False)) | kwargs


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())


class Backend:
    def __getattr__(self, name: str) -> Any:
        if name.startswith(PREFIX) and name.removeprefix(PREFIX) in OWN_FUNCTIONS:
            body = inspect.unwrap(getattr(nx_kplex, name.removeprefix(PREFIX)))
        elif name in NETWORKX_FUNCTIONS:
            body = getattr(cliques if hasattr(cliques, name) else cores, name)
        else:
            raise AttributeError(name)
        return body

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        given = _named(name, args, kwargs)
        k = given.get("k")
        if name in ("k_truss", "k_clique_communities") and "k" in given and not _is_whole(k):
            return f"k is {k!r}, which is no whole number"
        if name == "max_weight_clique":
            try:
                total = sum(cliques.node_weights(given["G"], given.get("weight", "weight")))
            except (KeyError, ValueError):
                return True  # the call raises NetworkX's error
            if total >= 2**63 - 1:
                return "the node weights add up to more than 64 bits hold"
        return True

    @staticmethod
    def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        if name not in NETWORKX_FUNCTIONS:
            return True
        given = _named(name, args, kwargs)
        G = given["G"]
        if name == "k_clique_communities" and given.get("cliques") is not None:
            return True
        if len(G) < _SMALL_GRAPH:
            return "the graph is so small that converting it costs more than it saves"
        if given.get("cliques") is not None or given.get("core_number") is not None:
            return "the expensive part of the work was passed in"
        # NetworkX's clique searches read the whole graph even when given `nodes`.
        chosen = None if name.startswith("find_") else given.get("nodes", given.get("nbunch"))
        if chosen is not None and (
            chosen in G or (isinstance(chosen, Sized) and len(chosen) * _FEW_NODES < len(G))
        ):
            return "NetworkX looks at only a few nodes here, and converting reads them all"
        return True

    @staticmethod
    def convert_from_nx(G: nx.Graph[Any], *args: Any, **kwargs: Any) -> nx.Graph[Any]:
        """Pass the graph through, so that each function reads it as it is at the call.

        NetworkX's cache would outlive a change to a view's parent or to a weight. `_graph.cache`
        keeps the arrays when that is safe. NetworkX is about to store our answer in the table
        removed here, and so will not warn of a cache hit that reuses nothing.
        """
        cache = getattr(G, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("kplex", None)
        return G

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result.to_networkx() if isinstance(result, CSRGraph) else result


backend = Backend()
