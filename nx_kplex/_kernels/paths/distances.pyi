import numpy as np
from numpy.typing import NDArray

from nx_kplex._graph.rows import Rows
from nx_kplex._types import Flags, Floats, Int32s, Int64s

def reachable(offsets: Int64s, neighbors: Int32s, source: int) -> Flags: ...
def incoming_hops(offsets: Int64s, neighbors: Int32s, threads: int) -> tuple[Int64s, Int64s]: ...
def outgoing_distances(
    rows: Rows, sources: Int32s, threads: int
) -> tuple[Int64s, Floats, NDArray[np.uint8]]: ...
