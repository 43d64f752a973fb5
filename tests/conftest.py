import functools
import os
import signal
from pathlib import Path
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, settings
from support import GRAPHS

import nx_kplex as kp
from nx_kplex._cluster import jobs
from nx_kplex._engine import hardware
from nx_kplex._system import STOP_SIGNALS

# A shell starts background jobs with Ctrl-C ignored, and the tests that send it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)
# With its defaults Matplotlib uses the font that it ships, whatever the user has configured.
plt.rcdefaults()
plt.switch_backend("agg")
settings.register_profile(
    "seeded",
    max_examples=int(os.environ.get("NX_KPLEX_EXAMPLES", "20")),
    derandomize=True,
    database=None,
    # The graphs come from a random seed, which shrinking cannot simplify.
    phases=[Phase.explicit, Phase.generate],
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", params=["portable", "avx2"])
def instruction_set(request):
    if request.param not in hardware.usable_instruction_sets():
        pytest.skip(f"this processor or build has no {request.param}")
    return request.param


@pytest.fixture(scope="session")
def real_graph():
    @functools.cache
    def load(name):
        path = Path(GRAPHS, f"{name}.edges.gz")
        return kp.CSRGraph.from_edges(np.loadtxt(path, int))

    return load


@pytest.fixture
def in_a_folder(tmp_path, monkeypatch):
    """The command sets signal handlers too, which must not outlast a test."""
    monkeypatch.chdir(tmp_path)
    before = {number: signal.getsignal(number) for number in STOP_SIGNALS}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def short_jobs():
    with mock.patch.multiple(jobs, SLICE=0.002, SHORT_SLICE=0.001, JOB_COST=0):
        yield
