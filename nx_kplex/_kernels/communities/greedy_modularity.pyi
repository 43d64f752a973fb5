from nx_kplex._types import Floats, Int32s

def merged(
    tails: Int32s,
    heads: Int32s,
    shares: Floats,
    leaving: Floats,
    entering: Floats,
    ranks: Int32s,
    resolution: float,
    fewest: float,
    most: float,
) -> tuple[Int32s, bool]: ...
