"""When a generator of NetworkX's reads its graph.

Under the priority list the code was written for NetworkX, which reads it at the first `next`. A
call that names this backend gets the graph as it is at the call, as from our own iterators.
"""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextvars import ContextVar
from typing import Any

from nx_kplex._types import Batch

# NetworkX asks `can_run` before every call, and then `should_run` only under the priority list.
BY_PRIORITY = ContextVar("BY_PRIORITY", default=False)


def read_later(read: Callable[[], Generator[Batch]]) -> Generator[Batch]:
    yield from read()


def read_when_due(read: Callable[[], Generator[Batch]]) -> Generator[Batch]:
    """Either way, a bad `nodes` raises at the first `next`."""
    if BY_PRIORITY.get():
        return read_later(read)
    try:
        return read()
    except ValueError as error:
        return failing(error)


def failing(error: Exception) -> Generator[Any]:
    """NetworkX's generators raise at the first `next`, not at the call."""
    yield from ()
    raise error
