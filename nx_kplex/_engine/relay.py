"""The client's line to its shifts. It passes through the scheduler, which keeps nothing of it."""

from __future__ import annotations

import asyncio
import collections
import math
import time
import uuid
import weakref
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from nx_kplex._engine.shift import REPORT, TOPIC, Report

# Seconds without shifts once something spoke against them, as it may well come again.
_SUSPENSION = 20.0
_open = weakref.WeakValueDictionary[str, "Relay"]()
_last_to_ask = weakref.WeakKeyDictionary[Any, str]()  # the search, by client


def _remote_survey() -> Callable[..., bool]:
    """A local function travels by value, so the scheduler does not need this package."""

    def kplex_survey(client: str, dask_scheduler: Any) -> bool:
        """Sets up both directions, and says whether anything else wants a thread."""

        def to_workers(messages: list[tuple[str, str, dict[str, Any]]]) -> None:
            for address, identity, message in messages:
                # A new worker at an old address would not know the message, and would close.
                worker = dask_scheduler.workers.get(address)
                if worker is not None and worker.server_id == identity:
                    dask_scheduler.worker_send(address, message)

        def to_client(worker: str, client: str, message: dict[str, Any]) -> None:
            dask_scheduler.client_send(client, message)

        dask_scheduler.handlers["kplex_relay"] = to_workers
        dask_scheduler.stream_handlers[REPORT] = to_client
        wanted = getattr(dask_scheduler.clients.get(client), "wants_what", ())
        placed = (w.processing - w.long_running for w in dask_scheduler.workers.values())
        return any(
            task not in wanted or not task.prefix.name.startswith("kplex_")
            for tasks in (dask_scheduler.queued, *placed)
            for task in tasks
        )

    return kplex_survey


def _receive(event: tuple[str, tuple[Any, ...]]) -> None:
    """Called on the client's own thread, for the reports of all its searches."""
    search, report = event
    if relay := _open.get(search):
        relay.inbox.append(Report(*report))


class Relay:
    """For one search."""

    def __init__(self, client: Any) -> None:
        self.search = uuid.uuid4().hex
        self.inbox: collections.deque[Report] = collections.deque()
        self._client = client
        self._sent: Future[None] | None = None
        self._suspended_until = -math.inf

    def is_available(self) -> bool:
        """Whether shifts may be used now. They hold their threads, so not beside other work."""
        client = self._client
        if self.search not in _open:
            _open[self.search] = self
            client.subscribe_topic(TOPIC, _receive)
        # Another iterator of this client, which is read in turn, may have no task at the moment.
        before, _last_to_ask[client] = _last_to_ask.get(client, self.search), self.search
        if before != self.search and before in _open:
            self.suspend()
        if time.monotonic() < self._suspended_until:
            return False
        try:
            if not client.run_on_scheduler(_remote_survey(), client.id):
                return True
            self.suspend()
        except (ValueError, AttributeError):
            # The scheduler's `blocked-handlers` forbid it, or a later Dask is built otherwise.
            self._suspended_until = math.inf
        return False

    def suspend(self) -> None:
        self._suspended_until = max(self._suspended_until, time.monotonic() + _SUSPENSION)

    def send(self, messages: list[tuple[Any, ...]]) -> None:
        """Waits only for the batch before, so that client and scheduler work side by side."""
        if self._sent is not None:
            self._sent.result()
        sending = self._client.scheduler.kplex_relay(messages=messages)
        self._sent = asyncio.run_coroutine_threadsafe(sending, self._client.loop.asyncio_loop)

    def close(self) -> None:
        _open.pop(self.search, None)
