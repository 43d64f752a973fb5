"""Set-up for the tests and for the examples in docstrings and docs."""

import matplotlib.pyplot as plt
import networkx as nx
import pytest

import nx_kplex as kp

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def _example_names_and_figures(doctest_namespace):
    doctest_namespace.update(nx=nx, kp=kp)
    yield
    plt.close("all")
