"""What a caller's signal handler raises reaches the caller."""

import contextlib
import gzip
import signal
from unittest import mock

import networkx as nx
import pytest
from support import after_ctrl_c, endless_graph, signal_after

import nx_kplex as kp
from nx_kplex._cliques import clique_numbers
from nx_kplex._cores import trusses

pytestmark = pytest.mark.system


@contextlib.contextmanager
def raised_by_ctrl_c(error):
    def handler(number, frame):
        raise error

    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("in_a_folder")
@pytest.mark.parametrize(
    "call",
    [
        lambda G: nx.node_clique_number(G, backend="kplex"),
        lambda G: kp.maximum_k_plex(G, 4, time_limit=1000),
        lambda G: kp.maximum_k_plex(G, 4, checkpoint="saved"),
        lambda G: kp.count_maximal_k_plexes(G, 2, checkpoint="saved"),
        lambda G: kp.write_groups(kp.maximal_k_plexes(G, 2), "out"),
    ],
)
def test_a_timeout_error_of_the_caller(call):
    G, error = nx.gnp_random_graph(200, 0.85, seed=1), TimeoutError("the caller's own")
    patient = mock.patch.object(clique_numbers, "SEARCH_SECONDS", 1)
    with patient, pytest.raises(TimeoutError) as caught, raised_by_ctrl_c(error):  # noqa: PT012
        signal_after(0.2)
        call(G)
    assert caught.value is error


def test_a_timeout_error_while_a_file_is_read(tmp_path):
    def ctrl_c(size):
        signal.raise_signal(signal.SIGINT)

    (tmp_path / "g.gz").write_bytes(gzip.compress(b"1 2\n"))
    with (
        mock.patch.object(gzip.GzipFile, "read", side_effect=ctrl_c),
        pytest.raises(TimeoutError, match="own"),
        raised_by_ctrl_c(TimeoutError("own")),
    ):
        kp.read_graph(tmp_path / "g.gz")


def test_stop_iteration_does_not_pass_for_the_end():
    groups = kp.maximal_k_plexes(endless_graph(), 1)
    with pytest.raises(RuntimeError, match="StopIteration"), raised_by_ctrl_c(StopIteration()):
        all(filter(None, after_ctrl_c(groups)))


def test_truss_numbers_are_gathered_in_pieces_between_which_signals_are_handled(monkeypatch):
    G = nx.gnp_random_graph(40, 0.3, seed=1)
    expected = kp.truss_number(G)
    monkeypatch.setattr(trusses, "_ENTRIES_AT_A_TIME", 7)
    assert list(kp.truss_number(G).items()) == list(expected.items())
