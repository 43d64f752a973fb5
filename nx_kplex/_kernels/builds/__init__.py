"""The compiled modules of the searches: one for each instruction set and bitset width.

tools/searches.py runs this file before anything is built, so it imports nothing of the package.
"""

from typing import NamedTuple

# From the plainest up. The position is `machine.INSTRUCTION_LEVEL`.
INSTRUCTION_SETS = ("portable", "avx2")


class Builds(NamedTuple):
    """How a kernel is compiled. The build finds each call of this, whose arguments are literals."""

    source: str  # the name of the .pyx file
    widths: tuple[int, ...] = (64, 128, 256, 0)  # the positions in a set; 0 is any number
    optimization: str = "-ftree-vectorize"

    def module_name(self, instruction_set: str, positions: int) -> str:
        return f"nx_kplex._kernels.builds.{self.source}_{instruction_set}_{positions}"
