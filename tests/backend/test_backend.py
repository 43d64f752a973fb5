"""Dispatch, and the traps of NetworkX's conversion cache."""

import copy
import inspect
import logging
import pickle
from unittest import mock

import networkx as nx
import pytest
from networkx.algorithms.approximation.kcomponents import _AntiGraph
from support import run_python

import nx_kplex as kp
from nx_kplex._backend.interface import backend
from nx_kplex._backend.table import NETWORKX_FUNCTIONS, OWN_FUNCTIONS
from nx_kplex._engine import runner as search
from nx_kplex._graph import cache

pytestmark = pytest.mark.networkx


def both_ways(G):
    plain = kp.count_k_cliques(G, 3)
    assert kp.count_k_cliques(G, 3, backend="kplex") == plain
    assert sum(nx.triangles(G, backend="kplex").values()) == 3 * plain
    return plain


@pytest.mark.parametrize("name", [None, "kplex", "networkx"])
def test_every_way_of_calling_gives_the_same(name):
    G = nx.karate_club_graph()
    expected = list(kp.maximal_k_plexes(G, 2, 5))
    for graph in (G, kp.CSRGraph.from_networkx(G)):
        assert list(kp.maximal_k_plexes(graph, 2, 5, backend=name)) == expected
        with nx.config.backend_priority(algos=["kplex"]):
            assert list(kp.maximal_k_plexes(G=graph, k=2, min_size=5, backend=name)) == expected


def test_unknown_keywords_and_backends_are_refused():
    with pytest.raises(TypeError, match="minsize"):
        kp.maximal_k_plexes(nx.path_graph(3), 2, minsize=3)
    with pytest.raises(ImportError, match="nowhere"):
        kp.maximal_k_plexes(nx.path_graph(3), 2, backend="nowhere")


def test_a_conversion_is_reused_in_silence_until_the_graph_changes():
    G = nx.complete_graph(4)
    with mock.patch.object(cache, "convert_undirected", wraps=cache.convert_undirected) as convert:
        assert both_ways(G) == both_ways(G) == 4
        assert convert.call_count == 1
        G.remove_edge(0, 1)
        assert both_ways(G) == 2
        with nx.config(cache_converted_graphs=False):
            kp.count_k_cliques(G, 3)
        assert convert.call_count == 3


@pytest.mark.parametrize(
    "make_view", [lambda G: G.subgraph(range(4)), lambda G: G.copy(as_view=True)]
)
def test_a_view_is_never_stale(make_view):
    G = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
    view = make_view(G)
    assert both_ways(view) == 1
    G.remove_edge(0, 1)
    G.add_edge(0, 3)
    G.remove_edge(0, 2)
    G.add_edge(0, 1)
    assert both_ways(view) == 0


def test_an_update_that_failed_halfway_is_seen():
    G = nx.path_graph(3)
    assert both_ways(G) == 0
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(0, 2), (1,)])
    assert both_ways(G) == 1


def test_a_used_graph_pickles_without_this_package():
    G = nx.complete_graph(4)
    both_ways(G)
    stored = pickle.dumps(G)
    assert b"nx_kplex._" not in stored
    assert b"numpy" not in stored
    for twin in (pickle.loads(stored), copy.deepcopy(G)):
        assert both_ways(twin) == 4
        twin.remove_node(0)
        assert (both_ways(twin), both_ways(G)) == (1, 4)


def test_changed_attributes_are_seen():
    G = nx.path_graph(3)
    nx.set_node_attributes(G, {0: 5, 1: 1, 2: 1}, "weight")
    assert nx.max_weight_clique(G, backend="kplex") == ([0, 1], 6)
    nx.k_truss(G, 2, backend="kplex")
    G.nodes[2]["weight"] = G[0][1]["length"] = 9
    assert nx.max_weight_clique(G, backend="kplex") == ([1, 2], 10)
    assert nx.k_truss(G, 2, backend="kplex")[0][1] == {"length": 9}


def test_a_subclass_that_stores_the_complement():
    G = nx.gnp_random_graph(26, 0.3, seed=1)
    assert nx.core_number(_AntiGraph(nx.complement(G)), backend="kplex") == nx.core_number(G)
    expected = nx.approximation.k_components(G)
    with nx.config.backend_priority(algos=["kplex"]):
        assert nx.approximation.k_components(G) == expected


def test_what_cannot_be_done_exactly_goes_to_networkx():
    G = nx.path_graph(30)
    nx.set_node_attributes(G, 2**62, "weight")
    assert "64 bits" in backend.can_run("max_weight_clique", (G,), {})
    assert "whole number" in backend.can_run("k_truss", (G, 2.5), {})
    with nx.config.backend_priority(algos=["kplex"]):
        assert nx.max_weight_clique(G)[1] == 2**63


def test_priority_uses_the_backend_only_where_it_pays(caplog):
    large = nx.cycle_graph(500)

    def used(function, *arguments):
        caplog.clear()
        with caplog.at_level(logging.DEBUG), nx.config.backend_priority(algos=["kplex"]):
            function(*arguments)
        return "Using backend 'kplex'" in caplog.text

    assert used(nx.triangles, large)
    assert used(nx.triangles, large, range(400))
    assert used(nx.find_cliques, large, [1])
    assert not used(nx.triangles, large, 1)
    assert not used(nx.node_clique_number, large, [1])
    assert not used(nx.core_number, nx.cycle_graph(5))
    assert not used(nx.triangles, large, large.neighbors(1))
    assert not used(nx.find_cliques, nx.gnm_random_graph(30, 45, seed=1))
    assert not used(nx.find_cliques, large.subgraph(range(30)))
    assert used(nx.find_cliques, nx.gnp_random_graph(30, 0.8, seed=1))
    assert used(nx.clustering, nx.star_graph(500), 0)
    assert used(nx.clustering, large, None, "weight")


def test_the_configured_default_of_n_jobs():
    with mock.patch.object(search, "ThreadRunner", wraps=search.ThreadRunner) as spy:
        with nx.config.backends.kplex(n_jobs=3):
            kp.count_maximal_k_plexes(nx.path_graph(5), 2)
            kp.count_maximal_k_plexes(nx.path_graph(5), 2, n_jobs=1)
        assert [call.args[1].threads for call in spy.call_args_list] == [3, 1]
    with nx.config.backends.kplex(n_jobs=0), pytest.raises(ValueError, match=r"nx\.config"):
        kp.count_maximal_k_plexes(nx.path_graph(5), 2)


def in_networkx(name):
    homes = [home for home in (nx.approximation, nx.community, nx) if hasattr(home, name)]
    return getattr(homes[-1 if name.endswith("clustering") else 0], name) if homes else None


@pytest.mark.parametrize("name", NETWORKX_FUNCTIONS)
def test_networkx_lists_the_backend_and_signatures_match(name):
    theirs = in_networkx(name)
    if theirs is None:
        pytest.skip(f"this NetworkX has no {name}")
    assert "kplex : " in theirs.__doc__

    def positional(function):
        parameters = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD]

    # A release may have made some of ours keyword-only.
    assert positional(getattr(backend, name))[: len(positional(theirs))] == positional(theirs)


@pytest.mark.parametrize(
    "parameters", ["G, nodes=None, new=1", "G, new=1, nodes=None", "G, nodes=None, *, new=1"]
)
def test_a_networkx_with_one_more_parameter(parameters, monkeypatch):
    monkeypatch.delitem(nx.utils.backends._registered_algorithms, "triangles")
    theirs = eval(f"lambda {parameters}: f'NetworkX ran with {{new}}'")
    triangles, G = nx._dispatchable(theirs, name="triangles"), nx.complete_graph(40)
    with nx.config.backend_priority(algos=["kplex"]):
        assert triangles(G) == triangles(G, new=1) == dict.fromkeys(G, 741)
        assert triangles(G, nodes=list(range(30))) == dict.fromkeys(range(30), 741)
        assert triangles(G, new=2) == "NetworkX ran with 2"
    assert triangles(kp.CSRGraph.from_networkx(G), nodes=0) == 741
    with pytest.raises(NotImplementedError):
        triangles(G, new=2, backend="kplex")
    with pytest.raises(TypeError, match="misspelt"):
        triangles(G, misspelt=2, backend="kplex")


def test_importing_networkx_loads_nothing_heavy():
    loaded = run_python(
        "import sys, networkx\nprint(*(m for m in sys.modules if m.startswith(('nx_k', 'numpy'))))",
        "-W",
        "error",
    )
    packages = {"nx_kplex", "nx_kplex._backend", "nx_kplex._kernels", "nx_kplex._kernels.support"}
    assert set(loaded.split()) == packages | {
        "nx_kplex._backend.info",
        "nx_kplex._backend.table",
        "nx_kplex._names",
    }


@pytest.mark.parametrize(
    "imports",
    [
        "import networkx as nx, nx_kplex as kp",
        "from nx_kplex import *; import nx_kplex as kp, networkx as nx",
    ],
)
def test_both_import_orders_reload_and_register(imports):
    printed = run_python(
        f"""
        {imports}
        import importlib, sys
        kp.maximal_k_plexes
        importlib.reload(sys.modules["nx_kplex._plexes.maximal"])
        importlib.reload(kp)
        nx.is_k_plex = "theirs"
        kp.register(); kp.register()
        G = nx.complete_graph(30)
        assert nx.is_k_plex == "theirs"
        assert nx.community.k_plex_communities is nx.k_plex_communities is kp.k_plex_communities
        assert nx.read_graph is kp.read_graph and nx.draw_k_plexes is kp.draw_k_plexes
        print(len(next(nx.algorithms.maximal_k_plexes(G, 2, 10, backend="kplex"))))
        print(type(nx.find_cliques(G)).__name__)
        """,
        "-W",
        "error",
        env={"NETWORKX_BACKEND_PRIORITY": "kplex"},
    )
    assert printed.split() == ["30", "Results"]


@pytest.mark.parametrize("name", OWN_FUNCTIONS)
def test_functions_pickle_by_their_public_name(name):
    assert pickle.loads(pickle.dumps(getattr(kp, name))) is getattr(kp, name)


# These tests of NetworkX 3.7 hold only for its own Leiden partitions from one seed. The first two
# expect partitions that are worse than ours.
OF_ONE_SEED = """test_leiden and (stable_across_code_changes_cpm or cpm_node_weights_on_G
    or comms_change_after_aggregation or (undirected_selfloops and cpm)
    or (weights_matter and modularity))""".replace("\n", "")


def test_networkx_own_tests_pass_and_reach_every_function(tmp_path):
    printed = run_python(
        f"""
        import os, pytest
        from nx_kplex._backend import info
        from nx_kplex._backend import interface
        reached = set()
        def counted(module, name):
            function = getattr(module, name)
            def wrapper(*args, **kwargs):
                result = function(*args, **kwargs)
                reached.add(name)
                return result
            wrapper.__wrapped__ = function
            setattr(module, name, wrapper)
        for name in info.NETWORKX_FUNCTIONS:
            counted(interface.backend, name)
        os.chdir({str(tmp_path)!r})
        tests = ["tests.test_" + n for n in ("clique", "max_weight_clique", "core", "cluster")]
        subjects = "kclique louvain quality modularity_max centrality divisive label_propagation"
        tests += ["community.tests.test_" + n for n in (subjects + " asyn_fluid leiden").split()]
        tests += [f"centrality.tests.test_{{n}}_centrality" for n in ("betweenness", "closeness")]
        tests += ["approximation.tests.test_clique"]
        modules = ["networkx.algorithms." + name for name in tests]
        options = ["-q", "-p", "no:cacheprovider", "-k", "not ({OF_ONE_SEED})"]
        assert pytest.main([*options, "--pyargs", *modules]) == 0
        print(*sorted(reached))
        """,
        env={"NETWORKX_TEST_BACKEND": "kplex", "NETWORKX_FALLBACK_TO_NX": "True"},
    )
    offered = [n for n in NETWORKX_FUNCTIONS if in_networkx(n)]
    assert printed.splitlines()[-1].split() == sorted(offered)
