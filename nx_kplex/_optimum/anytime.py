"""Closes in on an optimum from both sides, for a progress bar or a time limit.

This work goes by the clock. So nothing of it reaches the exact search, whose answer stays the same.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from fractions import Fraction

from nx_kplex._engine import runner as search
from nx_kplex._engine.progress import Report, progress_bar, silent
from nx_kplex._optimum.incumbent import Incumbent
from nx_kplex._plexes.surroundings import NO_NODES
from nx_kplex._types import Int32s, OutOfTime

# The share of the time gone that it gets under a bar, or in a run that a checkpoint will continue.
STEADY_SHARE = 0.05
# Under a time limit, the exact search first has this share of it alone.
HEAD_START = 0.25
# Then this work gets a share of the limit, and a larger one while a proof is plainly out of reach.
_SHARE_IF_CLOSE = 0.15
_SHARE_IF_APART = 0.6
_APART = Fraction(11, 10)  # a weight may be too large for a float
_FIRST_SECONDS = 0.004


def _sizes(size: int, bound: int) -> str:
    return f"size {size}, at most {bound}"


class Ends:
    """Runs a search for a maximum. `describe` words the worth of the best group, and the bound."""

    def __init__(
        self,
        maximum: Incumbent,
        options: search.Options,
        describe: Callable[[int, int], str] = _sizes,
    ) -> None:
        self.maximum, self.options, self.describe = maximum, options, describe
        self._report: Report = silent
        self._found = NO_NODES
        self._bound: float = math.inf
        self._start = self._last_call = time.monotonic()
        self._has_head_start = True
        self._below = self._above = 0.0  # seconds spent
        self._walk: Iterator[Int32s] | None = None
        self._stride: float = math.inf  # how far the next refutation would lower the bound
        self._patience = _FIRST_SECONDS

    @property
    def best(self) -> Int32s:
        return max(self.maximum.best, self._found, key=self.maximum.worth)

    @property
    def upper_bound(self) -> int:
        return int(min(self._bound, self.maximum.upper_bound))

    def solve(self, known: Int32s = NO_NODES) -> tuple[Int32s, int]:
        """The best group in the time given, and a bound, which is its worth if it is optimal."""
        self.maximum.report = self._between_rounds
        with progress_bar(self.options.progress) as self._report:
            try:
                self.maximum.solve(known)
                self._show(1.0)
            except OutOfTime:
                self._color()
                self._show(0.0)
        return self.best, self.upper_bound

    def offer(self, group: Int32s) -> None:
        self._found = max(self._found, group, key=self.maximum.worth)

    def _color(self) -> None:
        if self._bound == math.inf:
            self._bound = self.maximum.bound_with_coloring()

    def _show(self, share: float) -> None:
        if self.options.progress:
            self._report(share, self.describe(self.maximum.worth(self.best), self.upper_bound))

    def _between_rounds(self, share: float) -> None:
        now, limit = time.monotonic(), self.options.deadline - self._start
        # The search's next round may be twice as long as its last.
        next_call = now + 2 * (now - self._last_call)
        self._has_head_start &= (now + next_call) / 2 < self._start + HEAD_START * limit
        if self.options.progress or not self._has_head_start:
            self._close_in(share, limit)
        self._last_call = time.monotonic()

    def _allowance(self, worth: int, limit: float) -> float:
        if self._has_head_start or self.options.checkpoint is not None:
            return STEADY_SHARE * (time.monotonic() - self._start) - _FIRST_SECONDS
        return limit * (_SHARE_IF_APART if self.upper_bound > _APART * worth else _SHARE_IF_CLOSE)

    def _close_in(self, share: float, limit: float) -> None:
        while True:
            self._show(share)
            worth, started = self.maximum.worth(self.best), time.monotonic()
            left = min(
                self._allowance(worth, limit) - self._below - self._above,
                self.options.deadline - started,
            )
            if left <= 0 or worth >= self.upper_bound:
                return
            can_lower = self.maximum.can_refute and self.upper_bound > worth + 1
            from_below = self._below <= self._above or not can_lower
            with contextlib.suppress(OutOfTime):
                self._raise() if from_below else self._lower(worth)
            self._below += (time.monotonic() - started) * from_below
            self._above += (time.monotonic() - started) * (not from_below)

    def _raise(self) -> None:
        self._walk = self._walk or self.maximum.wander(self.options.deadline)
        if (group := next(self._walk, None)) is None:
            self._below = self._above = math.inf
        else:
            self.offer(group)

    def _lower(self, worth: int) -> None:
        """A search far above the optimum ends at once. After one that does not, aim less far."""
        self._color()
        bound = self.upper_bound
        if (stride := int(min(self._stride, (bound - worth) // 2))) < 1:
            return
        deadline = min(time.monotonic() + self._patience, self.options.deadline)
        options = search.Options(self.options.threads, deadline=deadline)
        with contextlib.suppress(OutOfTime):
            if self.maximum.refutes(bound - stride + 1, bound, options):
                self._bound = bound - stride
                return
        self._stride, self._patience = max(2 * stride // 3, 1), 1.5 * self._patience
