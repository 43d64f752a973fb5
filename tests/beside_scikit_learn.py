"""What `.ci/wheel` runs from the installed wheel. The argument is the package to load first."""

import importlib
import shutil
import sys

importlib.import_module({"nx_kplex": "nx_kplex._engine.runner", "sklearn": "sklearn"}[sys.argv[1]])

import networkx as nx  # noqa: E402
import numpy as np  # noqa: E402
import threadpoolctl  # noqa: E402
from sklearn.cluster import KMeans  # noqa: E402

import nx_kplex as kp  # noqa: E402

assert not any(map(shutil.which, ["cc", "gcc", "clang"]))
assert kp.__file__.startswith(sys.prefix)
assert list(kp.maximal_k_plexes(nx.karate_club_graph(), 2, 6)) == [{0, 1, 2, 3, 7, 13}]

points = np.random.default_rng(0).normal(size=(5000, 4)) + 20 * (np.arange(5000) % 3)[:, None]
G = nx.complete_multipartite_graph(*[3] * 14)
for _ in range(2):
    labels = KMeans(3, random_state=0).fit_predict(points)
    assert sorted(np.bincount(labels)) == [1666, 1667, 1667]
    assert kp.count_maximal_k_plexes(G, 1, n_jobs=2) == 3**14

runtimes = [pool["filepath"] for pool in threadpoolctl.threadpool_info()]
assert any("nx_kplex.libs/libgomp" in path for path in runtimes), runtimes
