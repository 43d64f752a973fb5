"""The picture of many groups: a disc each, joined by their overlaps and edges."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_kplex._drawing import labels
from nx_kplex._drawing.geometry import discs, given_layout
from nx_kplex._drawing.scene import Scene
from nx_kplex._graph.required import neighbor_counts
from nx_kplex._types import Floats, Node

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Of each kind, for each group. All the lines would make a grey blur.
_STRONGEST = 3
_DISC: dict[str, Any] = {"color": "#333333", "marker": "o", "mfc": "white", "ls": ""}
_OVERLAP: dict[str, Any] = {"color": "#D55E00", "lw": 3}
_LINK: dict[str, Any] = {"color": "#777777", "lw": 2}


def _strongest(ties: Floats) -> Floats:
    ties = ties - np.diag(ties.diagonal())
    kept = np.zeros(ties.shape, bool)
    np.put_along_axis(kept, np.argsort(-ties, axis=1, kind="stable")[:, :_STRONGEST], True, axis=1)
    return np.where(kept | kept.T, ties, 0)


def _draw_ties(ax: Axes, centers: Floats, ties: Floats, **style: Any) -> None:
    """The ties are shares of the most that there could be."""
    from matplotlib.collections import LineCollection

    pairs = np.argwhere(np.triu(ties))
    widths = 0.3 + 6 * np.sqrt(ties[pairs[:, 0], pairs[:, 1]])
    ax.add_collection(LineCollection(list(centers[pairs]), linewidths=widths, **style))


def _best_connected(scene: Scene) -> list[str]:
    """The name of the member of each group that has the most neighbours in it."""
    graph = scene.graph
    best = [g[neighbor_counts(graph.adjacency, g)[g].argmax()] for g in scene.groups]
    return list(map(labels.shortened, graph.labels_of(np.array(best))))


def draw_overview(
    ax: Axes, scene: Scene, pos: Mapping[Node, Any] | None, with_labels: bool
) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Circle

    graph, groups, shared, edges = scene.graph, scene.groups, scene.shared, scene.edges
    sizes = shared.diagonal()
    overlaps = _strongest(shared)
    links = _strongest(np.where(shared > 0, 0, edges))
    overlapping, linked = overlaps / np.minimum.outer(sizes, sizes), links / np.outer(sizes, sizes)
    radii = np.sqrt(sizes / sizes.mean())
    # The smallest disc still holds its number.
    radii = np.maximum(radii, 0.02 * np.sqrt(len(groups)) * np.log10(len(groups) + 1) + 0.3)
    if pos is None:
        centers = discs(radii + radii[:, None] + 1.1, overlapping + linked)
    else:
        centers = np.array([given_layout(pos, graph.labels_of(g)).mean(axis=0) for g in groups])
        radii *= (float(np.ptp(centers, axis=0).max()) or 1.0) / (6 * np.sqrt(len(groups)))

    _draw_ties(ax, centers, linked, colors=_LINK["color"], alpha=0.45, zorder=1)
    _draw_ties(ax, centers, overlapping, colors=_OVERLAP["color"], alpha=0.65, zorder=2)
    circles = [Circle((x, y), radius) for (x, y), radius in zip(centers, radii, strict=True)]
    drawn = PatchCollection(circles, cmap="GnBu", edgecolors="#333333", linewidths=0.6, zorder=3)
    density = edges.diagonal() / np.maximum(sizes * (sizes - 1), 1)
    drawn.set(array=density, clim=(0, 1))
    ax.add_collection(drawn)
    ax.figure.colorbar(
        drawn, ax=ax, label="share of the pairs in a group that are linked", shrink=0.4, pad=0.01
    )
    keys = {f"a group of {sizes.min():,.0f} to {sizes.max():,.0f} nodes": _DISC}
    if overlaps.any():
        keys[f"nodes that two groups share (up to {overlaps.max():,.0f})"] = _OVERLAP
    if links.any():
        keys[f"edges between two groups (up to {links.max():,.0f})"] = _LINK
    notes = [
        *scene.notes,
        f"Each disc is one of {len(groups)} groups, whose members would not fit.",
        f"Only a group's {_STRONGEST} strongest lines of each colour are drawn.",
    ]
    if with_labels and not scene.is_named:
        notes.append("The name by a disc is that of its best connected member.")
    handles = [Line2D([], [], **style) for style in keys.values()]
    legend = labels.legend_below(ax, handles, list(keys), notes)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    if with_labels:
        if not scene.is_named:
            for name, (x, y), dense in zip(scene.names, centers, density > 0.7, strict=True):
                ink, size = "white" if dense else "black", 7 if len(groups) < 100 else 5
                ax.text(x, y, name, ha="center", va="center_baseline", zorder=4, c=ink, size=size)
        names = scene.names if scene.is_named else _best_connected(scene)
        first = np.argsort(-sizes, kind="stable")
        count = labels.place(ax, [names[i] for i in first], centers[first], centers, 6)
        notes += [f"There was room for {count} of {len(names)} names."] * (count < len(names))
    labels.set_notes(legend, notes)
