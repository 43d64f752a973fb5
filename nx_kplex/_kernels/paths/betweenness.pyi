from nx_kplex._types import Floats, Int32s, Int64s

def add_betweenness(
    totals: Floats,
    offsets: Int64s,
    neighbors: Int32s,
    lengths: Floats | None,
    edge_of: Int32s | None,
    sources: Int32s,
    endpoints: bool,
    threads: int,
) -> None: ...
