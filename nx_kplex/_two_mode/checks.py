"""Checks the arguments of the functions for two-mode graphs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._two_mode.searches import Sizes


def biplex_arguments(k: int, min_size: Any) -> tuple[int, Sizes]:
    k = arguments.at_least("k", k, 0)
    given: Any = 2 * k + 1 if min_size is None else min_size
    is_pair = isinstance(given, Sequence | np.ndarray) and not isinstance(given, str)
    if is_pair and len(given) != 2:
        raise ValueError(f"min_size must be a number or a pair (top, bottom), not {min_size!r}")
    sizes = Sizes(*(arguments.integer("min_size", q) for q in (given if is_pair else [given] * 2)))
    if min(sizes) <= 2 * k:
        raise ValueError(
            f"min_size must be at least 2k + 1 = {2 * k + 1} on each side, from which size on a "
            f"k-biplex is connected, not {min_size!r}"
        )
    return k, sizes
