"""A Dask task on its worker: one job, or a shift of many. See `dispatch`."""

from __future__ import annotations

import contextlib
import pickle
import queue
import time
import weakref
from typing import Any, NamedTuple

from nx_kplex._engine import cluster_worker
from nx_kplex._types import SavedTask

# A larger answer would hold up the scheduler's other messages. It ends the shift, as its result.
_LARGEST_REPORT = 1 << 16
# The names of the messages to a worker and to the scheduler, and of the client's events.
_ORDER, REPORT, TOPIC = "kplex-order", "kplex-report", "kplex"
_mailboxes = weakref.WeakValueDictionary[str, queue.SimpleQueue[bytes]]()


class Order(NamedTuple):
    number: int
    tasks: list[SavedTask]
    seconds: float
    spread: bool


class Terms(NamedTuple):
    """Where a shift reports, how long it waits for an order, and how long it may last."""

    client: str
    search: str
    patience: float
    longest: float


class Report(NamedTuple):
    """The shift with this key is ready for an order."""

    key: str
    worker: str
    identity: str
    answer: bytes  # to its last order, pickled


def message_for(key: str, order: Order) -> dict[str, Any]:
    return {"op": _ORDER, "key": key, "order": pickle.dumps(order)}


def _deliver(key: str, order: bytes) -> None:
    if mailbox := _mailboxes.get(key):
        mailbox.put(order)


def _answer(packed: dict[str, Any], order: Order) -> dict[str, Any]:
    answer = cluster_worker.run_job(packed, order.tasks, order.seconds, order.spread)
    return answer | {"number": order.number}


def _next_order(mailbox: queue.SimpleQueue[bytes], task: Any, patience: float) -> Order | None:
    """None if it is long in coming, or the client has cancelled the shift."""
    until = time.monotonic() + patience
    while time.monotonic() < until and task.state != "cancelled":
        with contextlib.suppress(queue.Empty):
            order: Order = pickle.loads(mailbox.get(timeout=0.05))
            return order
    return None


def _report(worker: Any, terms: Terms, report: Report) -> None:
    """Not by `log_event`, as the scheduler would keep the last thousand for good."""
    event = {"op": "event", "topic": TOPIC, "event": (terms.search, tuple(report))}
    message = {"op": REPORT, "client": terms.client, "message": event}
    worker.loop.add_callback(worker.batched_send, message)


def _shift(packed: dict[str, Any], terms: Terms) -> dict[str, Any] | None:
    from distributed import get_worker

    worker, answer, until = get_worker(), None, time.monotonic() + terms.longest
    key = str(worker.get_current_task())
    worker.stream_handlers[_ORDER] = _deliver
    mailbox = _mailboxes[key] = queue.SimpleQueue()
    while len(pickled := pickle.dumps(answer)) <= _LARGEST_REPORT:
        _report(worker, terms, Report(key, worker.address, worker.id, pickled))
        if (order := _next_order(mailbox, worker.state.tasks[key], terms.patience)) is None:
            return answer
        answer = _answer(packed, order)
        if time.monotonic() > until:
            return answer
    return {**(answer or {}), "oversized": True}


def work(packed: dict[str, Any], pickled: bytes) -> dict[str, Any] | None:
    """Do an `Order`, or a shift on its `Terms`. Returns the last answer."""
    given = pickle.loads(pickled)
    return _answer(packed, given) if isinstance(given, Order) else _shift(packed, given)
