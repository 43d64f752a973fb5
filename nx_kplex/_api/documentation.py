"""The text that the docstrings of the public functions share.

In a docstring, a line ``$name`` stands for that parameter, ``$options`` for the keywords in
`_OPTIONS` that the function takes, and ``$errors`` for the exceptions that all can raise.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Container

_SHARED = {
    "G": """G : networkx.Graph or CSRGraph
    An undirected graph. Self-loops, parallel edges and weights are ignored.""",
    "k": """k : int
    Each member is adjacent to all but at most `k` members, itself included. 1 gives cliques.""",
    "min_size": """min_size : int, optional
    At least 1. The default is ``2 * k - 1``, from which size on a k-plex is connected and has
    a diameter of at most 2. Smaller results may be disconnected, and are very many.""",
    "nodes": """nodes : iterable of nodes, optional
    Keep only the results that contain all of these, and search only around them.""",
    "any_of": """any_of : iterable of nodes, optional
    Keep only the results that contain at least one of these, and search only around them.""",
    "biplex_k": """k : int
    Each member misses at most `k` members of the other side. 0 gives bicliques.""",
    "side_sizes": """min_size : int or pair of int, optional
    The least number of nodes on each side, or a pair (top, bottom). The default and the least
    allowed is ``2 * k + 1``, from which size on a k-biplex is connected.""",
    "top_nodes": """top_nodes : iterable of nodes, optional
    All the nodes of one side. By default the sides are those that a `CSRGraph` knows, or come
    from the node attribute ``bipartite``, in which 0 is the top. Otherwise the graph must be
    connected, and the top is the side of its first node.""",
    "gamma": """gamma : float, Fraction or Decimal
    The share of the other members that each is adjacent to: above 0 and at most 1. A float
    means the decimal that was typed.""",
    "weight": """weight : str or None
    The edge attribute that holds the weight, which is 1 where it is missing. None ignores weights.
    A `CSRGraph` has those that it was read with, under any name.""",
    "time_limit": """time_limit : float, optional
    Seconds from the call. An iterator counts only the time spent inside it. Converting `G` and
    a few steps of linear time always finish.""",
    "checkpoint": """checkpoint : str or os.PathLike, optional
    Save the search to this file every five seconds, and on Ctrl-C, SIGTERM and `time_limit`.
    The same call then goes on from there, and each call makes progress, even if that takes it past
    `time_limit`. The file stays when the search ends.""",
    "n_jobs": """n_jobs : int, optional
    The number of threads. -1 is all usable cores, -2 all but one, and so on. The default is
    ``nx.config.backends.kplex.n_jobs``, and if that is None, all usable cores.""",
    "progress": """progress : bool, default False
    Show a progress bar.""",
    "client": """client : distributed.Client, optional
    Search on this Dask cluster, in place of local threads. An iterator's results then come in
    the order in which the workers return them.""",
    "backend": """backend : str, optional
    NetworkX's dispatch keyword. The call is equally fast with and without ``"kplex"``.""",
}
_OPTIONS = ("time_limit", "checkpoint", "n_jobs", "progress", "client", "backend")
_ERRORS = {
    "G": "NetworkXNotImplemented\n    If `G` is directed.",
    "nodes": "NodeNotFound\n    If one of `nodes` is not in `G`.",
    "top_nodes": """NetworkXError, AmbiguousSolution
    If an edge lies inside a side, or if nothing tells which nodes are on which side.""",
    "weight": "ValueError, TypeError\n    If a weight is negative, not finite, or no number.",
    "time_limit": "TimeoutError\n    If `time_limit` runs out.",
    "checkpoint": """ValueError, RuntimeError
    If `checkpoint` is damaged or belongs to another graph or question, or if it is in use.""",
    "backend": "TypeError, ValueError\n    If an argument is of the wrong type or out of range.",
}


def expanded(docstring: str, parameters: Container[str]) -> str:
    texts = _SHARED | {
        "options": "\n".join(_SHARED[name] for name in _OPTIONS if name in parameters),
        "errors": "\n".join(text for name, text in _ERRORS.items() if name in parameters),
    }
    return re.sub(r"(?m)^\$(\w+)$", lambda match: texts[match[1]], inspect.cleandoc(docstring))
