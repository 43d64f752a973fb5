"""Names that the docstring examples take for granted."""

import networkx as nx
import pytest

import nx_kplex as kp


@pytest.fixture(autouse=True)
def _example_names(doctest_namespace):
    doctest_namespace.update(nx=nx, kp=kp)
