"""Seeded graphs of every kind that NetworkX has, to compare the backend with it."""

import collections.abc
import random

import networkx as nx
import numpy as np

WEIGHTS = [
    lambda rng: None,
    lambda rng: rng.randint(1, 3),
    lambda rng: rng.random(),
    lambda rng: rng.choice([0.1, 0.2, 0.3, 0.7]),
    lambda rng: rng.choice([None, 0, 2, True, 0.1, 1 / 3]),
    lambda rng: rng.choice([np.float64(0.1), np.int64(2), 0.3, 1]),
    lambda rng: rng.choice([-1, 1, 2, 3, 0.7, -0.2]),
]
VIEWS = [
    lambda G: G.subgraph(list(G)[1:]),
    lambda G: G.subgraph(list(G)[::3]),
    lambda G: nx.restricted_view(G, list(G)[:1], list(G.edges)[:2]),
    lambda G: G.reverse(copy=False) if G.is_directed() else G.to_directed(as_view=True),
    lambda G: G.to_undirected(as_view=True),
]


def messy_graph(seed):
    """Of every kind, with loops, isolated nodes, ties, mixed labels, and sometimes as a view."""
    rng = random.Random(seed)
    size, weight = rng.choice([0, 1, 3, 6, 12, 12, 25, 25, 60]), rng.choice(WEIGHTS)
    name = rng.choice([lambda v: v, lambda v: [v, str(v), (v,)][v % 3]])
    G = rng.choice([nx.Graph, nx.Graph, nx.DiGraph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    G.add_nodes_from(map(name, rng.sample(range(size), size)))
    if rng.random() < 0.3:
        edges = [(v, (v + step) % size) for v in range(size) for step in (1, 2)]
    else:
        edges = [rng.choices(range(size), k=2) for _ in range(size * rng.randint(0, 4))]
    for u, v in edges:
        G.add_edge(name(u), name(v), **{} if (w := weight(rng)) is None else {"weight": w})
    return rng.choice(VIEWS)(G) if rng.random() < 0.25 else G


def outcome(function, *arguments, **keywords):
    try:
        result = function(*arguments, **keywords)
        return list(result) if isinstance(result, collections.abc.Iterator) else result
    except Exception as error:
        return type(error)


def tied_graph(seed):
    """Grids and regular graphs, whose symmetry leaves most choices to the rule for ties."""
    rng = random.Random(seed)
    a, b = rng.randint(2, 6), rng.randint(3, 6)
    shape = rng.choice(
        [
            lambda: nx.grid_2d_graph(a, b, periodic=rng.random() < 0.5),
            lambda: nx.random_regular_graph(b, 4 * a, seed),
            lambda: nx.ring_of_cliques(a, b),
            lambda: nx.hypercube_graph(b - 1),
            lambda: nx.balanced_tree(2, b - 2),
        ]
    )()
    G = nx.Graph()
    G.add_edges_from(rng.sample(list(shape.edges), shape.number_of_edges()))
    if rng.random() < 0.3:
        nx.set_edge_attributes(G, {e: rng.choice([0.1, 0.2, 0.3]) for e in G.edges}, "weight")
    return G


def in_full(result):
    """A form that is equal only for equal types, order and bits. Sets have no order."""
    if isinstance(result, float):
        return result.hex()
    if isinstance(result, dict):
        return [(key, in_full(value)) for key, value in result.items()]
    if isinstance(result, list | tuple | collections.abc.ValuesView):
        return type(result), list(map(in_full, result))
    return type(result), result


def compare_on_fuzzed_graphs(function, keywords, count=500, most_declined=0.05):
    """`keywords(G, rng)` gives a call's arguments. If `seed` is one, its state is compared too."""
    declined = 0
    for seed in range(count):
        G, rng = tied_graph(seed) if seed % 4 == 0 else messy_graph(seed), random.Random(-seed)
        if any(len(G[v]) != sum(1 for _ in G[v]) for v in G):
            continue  # a fault in NetworkX's views of multigraphs, which some of its code trips on
        given, results = keywords(G, rng), []
        kind = rng.choice([random.Random] * 6 + [np.random.RandomState, np.random.default_rng])
        for backend in ("kplex", "networkx"):
            generator = kind(seed)
            seeded = given | {"seed": generator} if "seed" in given else given
            found = outcome(function, G, **seeded, backend=backend)
            if found is NotImplementedError:
                declined += 1
                break
            results.append((in_full(found), generator.random()))
        else:
            assert results[0] == results[1], seed
    assert declined <= most_declined * count
