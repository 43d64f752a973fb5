from collections.abc import Callable

from nx_kplex._types import Cuts, Int32s

class Lines:
    def __init__(self, words: list[bytes], rank: Int32s, format: str, threads: int) -> None: ...
    def write(
        self,
        records: Int32s,
        write: Callable[[memoryview], object],
        first_number: int = 1,
        cuts: Cuts | None = None,
    ) -> int: ...
