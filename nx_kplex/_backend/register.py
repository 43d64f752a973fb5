"""Adds this package's functions to NetworkX's namespaces."""

import networkx as nx

import nx_kplex
from nx_kplex._backend.table import OWN_FUNCTIONS


def register() -> None:
    """Add this package's graph functions to ``nx`` and ``nx.algorithms``.

    Those that find communities also go into ``nx.community``. A name that NetworkX already has
    is left alone. Calling this again does no harm.

    Examples
    --------
    >>> kp.register()
    >>> nx.count_maximal_k_plexes(nx.cycle_graph(4), 2, backend="kplex")
    1
    """
    for name in (*OWN_FUNCTIONS, "draw_k_plexes", "explore_groups", "read_graph"):
        homes = (
            [nx, nx.algorithms, nx.community] if OWN_FUNCTIONS.get(name) else [nx, nx.algorithms]
        )
        for home in homes:
            if not hasattr(home, name):
                setattr(home, name, getattr(nx_kplex, name))
