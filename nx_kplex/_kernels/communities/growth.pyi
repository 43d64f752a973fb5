from nx_kplex._types import Floats, Int32s, Int64s

class Grower:
    def __init__(
        self,
        offsets: Int64s,
        neighbors: Int32s,
        weights: Floats,
        strengths: Floats,
        charge: float,
        exponent: float,
        seconds: float,
    ) -> None: ...
    def grow(self, seed: Int32s) -> tuple[Int32s, float] | None: ...
