from nx_kplex._types import Adjacency, Flags, Floats, Int32s

def inner_ties(
    adjacency: Adjacency, weights: Floats, groups: Adjacency, seconds: float
) -> Floats: ...
def further_homes(
    adjacency: Adjacency,
    weights: Floats,
    homes: Adjacency,
    group_count: int,
    least_tie: Floats,
    least_edges: int,
    seconds: float,
) -> Int32s: ...
def distinct(groups: Adjacency, nodes: int, most_shared: float, seconds: float) -> Flags: ...
