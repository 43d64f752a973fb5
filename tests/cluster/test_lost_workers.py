"""Searches on a cluster that loses workers. The tests start it on the loopback address."""

import contextlib
import gc
import itertools
import logging
import subprocess
import sys
import types
from unittest import mock

import networkx as nx
import pytest
from support import HUNG

import nx_kplex as kp
from nx_kplex._cluster import dispatch, worker

distributed = pytest.importorskip("distributed")

pytestmark = [
    pytest.mark.no_sanitizer,
    pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning"),
]
G = nx.gnp_random_graph(110, 0.5, seed=3)
WORKERS_ON_A_MACHINE = 32
MACHINE = """
import asyncio, sys, dask, distributed
async def serve(scheduler, count, folder):
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": folder}
    for _ in range(int(count)):
        worker = await distributed.Worker(scheduler, nthreads=1, memory_limit=0, **place)
    await worker.finished()
dask.config.set({"distributed.worker.profile.enabled": False})
asyncio.run(serve(*sys.argv[1:]))
"""


@pytest.fixture
def client(tmp_path, short_jobs):
    """Of a cluster whose workers, if it gets any, are threads of this process."""
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        distributed.LocalCluster(
            n_workers=0, processes=False, protocol="tcp://", silence_logs=logging.CRITICAL, **place
        ) as cluster,
        distributed.Client(cluster, set_as_default=False, timeout=HUNG) as client,
    ):
        yield client
    # The workers' sockets would otherwise warn in some later test.
    del cluster, client
    gc.collect()


@contextlib.contextmanager
def machine(client, folder):
    arguments = [client.scheduler.address, str(WORKERS_ON_A_MACHINE), folder]
    command = [sys.executable, "-c", MACHINE, *arguments]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_half_of_the_workers_are_lost_at_once(client, tmp_path):
    send, sent = dispatch.Dispatcher.send, []

    def send_and_kill(dispatcher, jobs):
        send(dispatcher, jobs)
        sent.extend(jobs)
        if len(sent) > 100:
            lost.kill()
            lost.wait()

    with machine(client, tmp_path) as lost, machine(client, tmp_path):
        client.wait_for_workers(2 * WORKERS_ON_A_MACHINE)
        with mock.patch.object(dispatch.Dispatcher, "send", send_and_kill):
            found = kp.count_maximal_k_plexes(G, 3, 12, client=client)
        assert lost.returncode is not None
    assert found == kp.count_maximal_k_plexes(G, 3, 12)


def test_a_job_that_dask_gives_up_on_is_sent_again_but_not_for_ever(client):
    run_job, calls = worker.run_job, itertools.count(1)
    killed = distributed.KilledWorker("a task", types.SimpleNamespace(address="a worker"), 3)

    def fails_twice(*job):
        if next(calls) in (2, 9):
            raise killed
        return run_job(*job)

    client.cluster.scale(1)
    with mock.patch.object(worker, "run_job", fails_twice):
        assert kp.k_plex_sizes(G, 2, 10, client=client) == kp.k_plex_sizes(G, 2, 10)
    assert next(calls) > 9
    with (
        mock.patch.object(worker, "run_job", side_effect=killed),
        pytest.raises(distributed.KilledWorker),
    ):
        kp.k_plex_sizes(G, 2, 10, client=client)
