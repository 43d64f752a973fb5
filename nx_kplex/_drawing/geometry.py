"""Where the nodes and outlines of a picture go."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_kplex._types import Flags, Floats, Node


def layout(adjacent: Flags, belongs: Flags) -> Floats:
    """Members lie where distances fit best, and the surroundings in a ring around them."""
    inside = belongs.sum(axis=0) > 0
    member = belongs[:, inside].astype(float)
    shared, own = member.T @ member, member.sum(axis=0)
    linked = adjacent[np.ix_(inside, inside)]
    # Nodes with the same groups come closest, and groups that share nothing keep well apart.
    unlike = 1 - shared / (own[:, None] + own - shared)
    distances = 1 + 1.2 * unlike + 0.25 * ~linked + 0.9 * (shared == 0)
    np.fill_diagonal(distances, 0)
    points = np.zeros((len(inside), 2))
    points[inside] = _spread(_stress_layout(distances))
    if not inside.all():
        pull = adjacent[np.ix_(~inside, inside)] @ points[inside]
        angles = np.arctan2(pull[:, 1], pull[:, 0])
        order = np.argsort(angles)
        even = np.arange(len(order)) * 2 * np.pi / len(order)
        even += np.mean(angles[order] - even)
        angles[order] = 0.35 * angles[order] + 0.65 * even
        reach = np.abs(points).max(axis=0) + 0.3
        reach *= max(1.0, np.hypot(*(points / reach).T).max()) * 1.3
        points[~inside] = reach * np.column_stack([np.cos(angles), np.sin(angles)])
    return points


def _stress_layout(distances: Floats) -> Floats:
    """Stress majorisation, from the classical scaling of the distances."""
    size = len(distances)
    centered = distances**2 - (distances**2).mean(axis=0)
    values, vectors = np.linalg.eigh(-(centered - centered.mean(axis=1)[:, None]) / 2)
    points: Floats = np.random.default_rng(0).normal(scale=0.05, size=(size, 2))
    points[:, : min(size, 2)] += (vectors * np.sqrt(np.abs(values)))[:, ::-1][:, :2]
    for _ in range(120):
        gaps = np.hypot(*(points[:, None] - points).T)
        ratios = distances / np.maximum(gaps, 1e-9)
        points = (ratios.sum(axis=1)[:, None] * points - ratios @ points) / size
    return points


def _spread(points: Floats) -> Floats:
    """Open up clumps, so that the edges inside a group can be seen."""
    room = 0.85 * np.ptp(points, axis=0).max() / np.sqrt(len(points))
    for _ in range(60):
        offsets = points[:, None] - points
        gaps = np.maximum(np.hypot(*offsets.T), 1e-9)
        points = points + 0.3 * (offsets * np.maximum(room / gaps - 1, 0)[..., None]).sum(axis=1)
    points -= points.mean(axis=0)
    return points


def given_layout(pos: Mapping[Node, Any], labels: list[Node]) -> Floats:
    for label in labels:
        if label not in pos:
            raise nx.NetworkXError(f"pos has no position for node {label!r}")
    points = np.array([pos[label] for label in labels], float)
    if points.shape != (len(labels), 2):
        raise ValueError(f"pos must give two coordinates a node, not {pos[labels[0]]!r}")
    return points


def outline(points: Floats, margin: float) -> Floats:
    """The convex hull of the points, widened by a margin and so rounded."""
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    corners: Floats = points[np.argmax(directions @ points.T, axis=1)] + margin * directions
    return corners
