from nx_kplex._types import Int32s, Int64s

def without_repeats(
    offsets: Int64s, neighbors: Int32s, required: int, min_degree: int, most_members: int
) -> Int32s: ...
