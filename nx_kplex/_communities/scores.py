"""How good a group is, and which group it lies in."""

from __future__ import annotations

import math

import numpy as np

from nx_kplex._communities.weighted import lists_by
from nx_kplex._graph.reduce import among
from nx_kplex._kernels.communities import memberships
from nx_kplex._types import Adjacency, Floats


def inner_weights(adjacency: Adjacency, weights: Floats, groups: Adjacency) -> Floats:
    """Of each group, with each edge counted at both ends."""
    ties = memberships.inner_ties(adjacency, weights, groups, math.inf)
    return np.bincount(groups.owners(), ties, groups.size).astype(float)


def group_scores(adjacency: Adjacency, weights: Floats, groups: Adjacency) -> Floats:
    """The share of its members' edge weight that stays inside each group, or else 0."""
    strengths = np.bincount(adjacency.owners(), weights, adjacency.size)
    volumes = np.bincount(groups.owners(), strengths[groups.neighbors], groups.size)
    inner = inner_weights(adjacency, weights, groups)
    scores: Floats = np.divide(inner, volumes, out=np.zeros(groups.size), where=volumes > 0)
    return scores.clip(0, 1)


def containers(groups: Adjacency, nodes: int) -> list[int | None]:
    """For each group, the smallest other one that holds it, or of equal ones the first."""
    sizes, homes = np.diff(groups.offsets), lists_by(groups.neighbors, groups.owners(), nodes)
    uses, found = np.diff(homes.offsets), []
    for index in range(groups.size):
        members, others = groups.row(index), np.arange(0, dtype=np.int32)
        if not len(members):
            others = np.arange(groups.size, dtype=np.int32)
        # Starting from the member in the fewest groups keeps a hub from making this quadratic.
        for step, node in enumerate(members[np.argsort(uses[members], kind="stable")].tolist()):
            others = others[among(others, homes.row(node))] if step else homes.row(node)
            if len(others) == 1:
                break
        others = others[others != index]
        found.append(int(others[sizes[others].argmin()]) if len(others) else None)
    return found
