from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._types import Int32s, Int64s, SavedTask, SeedLayout

class Rounds:
    tables: NDArray[np.uint64]
    share_done: float
    steps: int
    def __init__(
        self,
        graph: OrderedGraph,
        seeds: Int64s,
        query: Any,
        kernels: Mapping[int, object],
        threads: int,
    ) -> None: ...
    @property
    def finished(self) -> bool: ...
    @property
    def count(self) -> int: ...
    def run(
        self, width: int, budget: int, seconds: float = ..., must_finish: bool = False
    ) -> None: ...
    def take_output(self) -> Int32s: ...
    def export(self) -> list[SavedTask]: ...
    def adopt(self, tasks: Iterable[SavedTask]) -> None: ...
    def sort(self, biggest_first: bool) -> None: ...
    def layouts(self, wanted: set[int]) -> dict[int, SeedLayout]: ...
    def built_layout(self, index: int) -> SeedLayout | None: ...
