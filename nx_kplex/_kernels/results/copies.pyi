from typing import Any

from nx_kplex._types import Adjacency

def copy_subgraph(
    nodes: list[Any],
    attributes: Any,
    rows: Any,
    new_nodes: Any,
    new_rows: Any,
    adjacency: Adjacency | None = None,
) -> None: ...
