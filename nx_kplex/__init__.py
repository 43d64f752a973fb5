"""Exact k-plexes, cliques and quasi-cliques for NetworkX."""

# Every `import networkx` imports this module, so it loads nothing heavy until a name is used.
import importlib as _importlib
import importlib.util as _util
import typing as _typing

__version__ = "0.1.0"

_HOMES = {
    "CSRGraph": "_graph.csr",
    "SearchTimeout": "_algorithms.maximum",
    "count_k_cliques": "_algorithms.cliques",
    "count_maximal_k_plexes": "_algorithms.maximal",
    "draw_k_plexes": "_drawing.draw",
    "estimate_maximal_k_plexes": "_algorithms.estimate",
    "is_k_plex": "_algorithms.predicates",
    "is_quasi_clique": "_algorithms.predicates",
    "k_cliques": "_algorithms.cliques",
    "k_plex_communities": "_algorithms.communities",
    "k_plex_membership": "_algorithms.summaries",
    "k_plex_sizes": "_algorithms.summaries",
    "largest_k_plexes": "_algorithms.largest",
    "maximal_k_plexes": "_algorithms.maximal",
    "maximal_quasi_cliques": "_algorithms.quasi_cliques",
    "maximum_k_plex": "_algorithms.maximum",
    "read_graph": "_files.read",
    "register": "_backend.register",
}
__all__ = [
    "CSRGraph",
    "SearchTimeout",
    "count_k_cliques",
    "count_maximal_k_plexes",
    "draw_k_plexes",
    "estimate_maximal_k_plexes",
    "is_k_plex",
    "is_quasi_clique",
    "k_cliques",
    "k_plex_communities",
    "k_plex_membership",
    "k_plex_sizes",
    "largest_k_plexes",
    "maximal_k_plexes",
    "maximal_quasi_cliques",
    "maximum_k_plex",
    "read_graph",
    "register",
]

if _util.find_spec("nx_kplex._kernels.machine") is None:
    raise ImportError(
        f"the kernels in {__path__[0]} are not built: run `pip install -e .` in the checkout"
    )

if _typing.TYPE_CHECKING:
    from nx_kplex._algorithms.cliques import count_k_cliques, k_cliques
    from nx_kplex._algorithms.communities import k_plex_communities
    from nx_kplex._algorithms.estimate import estimate_maximal_k_plexes
    from nx_kplex._algorithms.largest import largest_k_plexes
    from nx_kplex._algorithms.maximal import count_maximal_k_plexes, maximal_k_plexes
    from nx_kplex._algorithms.maximum import SearchTimeout, maximum_k_plex
    from nx_kplex._algorithms.predicates import is_k_plex, is_quasi_clique
    from nx_kplex._algorithms.quasi_cliques import maximal_quasi_cliques
    from nx_kplex._algorithms.summaries import k_plex_membership, k_plex_sizes
    from nx_kplex._backend.register import register
    from nx_kplex._drawing.draw import draw_k_plexes
    from nx_kplex._files.read import read_graph
    from nx_kplex._graph.csr import CSRGraph
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = getattr(_importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
        globals()[name] = value
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
