"""Listings that go to a file over many runs."""

import contextlib
import itertools
import os
import random
import shutil
import signal
from pathlib import Path
from unittest import mock

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stopping import child, cutting_seeds, killed_after, saving_always, stopped_after, stored
from support import TESTS, Engine, engines, graphs, needs_fork, same_sets

import nx_kplex as kp
from nx_kplex import _system
from nx_kplex._cli.main import main
from nx_kplex._engine import hardware
from nx_kplex._engine.checkpoint.branches import Translator
from nx_kplex._output import resumable

STORED = TESTS / "stored"
LIST = ["list", "g.txt", "-k", "3", "-q", "7", "-o"]
RESUMING = [*LIST, "out", "--checkpoint", "saved"]
pytestmark = [
    pytest.mark.system,
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
    pytest.mark.usefixtures("in_a_folder"),
]


def groups_in(path):
    return [map(int, row.split()) for row in Path(path).read_text().splitlines()]


@given(graphs(12), st.integers(0, 4), st.integers(1, 7), st.booleans(), st.data())
def test_brute_force_agrees_over_many_runs(instruction_set, G, k, size, recut, data):
    """k = 0 stands for the cliques of one size. The order is kept unless seeds are cut anew."""

    def listing():
        return kp.maximal_k_plexes(G, k, size) if k else kp.k_cliques(G, size)

    # Hypothesis can give up an example between two runs.
    for left in [Path("saved"), *Path().glob(".out.*.partial")]:
        left.unlink(missing_ok=True)
    for rounds in [*data.draw(st.lists(st.integers(1, 5), min_size=4, max_size=4)), None]:
        cutting = data.draw(cutting_seeds()) if recut else contextlib.nullcontext
        engine = data.draw(engines(instruction_set))
        with engine.running(), cutting(), stopped_after(rounds), mock.patch("os.fsync"):
            written = kp.write_groups(listing(), "out", checkpoint="saved")
    if k:
        expected = oracles.maximal_plexes(G, k, size)
    else:
        subsets = map(frozenset, itertools.combinations(G, size))
        expected = [s for s in subsets if all(v in G[u] for u, v in itertools.combinations(s, 2))]
    same_sets(groups_in("out"), expected)
    assert written == len(expected)
    if not recut:
        assert list(map(frozenset, groups_in("out"))) == list(listing())


def test_a_list_that_ends_by_ruling_out_its_branches_is_saved_as_finished():
    nx.write_edgelist(nx.gnp_random_graph(30, 0.6, seed=1), "g.txt", data=False)
    with Engine(hardware.instruction_set, budget=20).running(), stopped_after(2):
        main(RESUMING)
    assert stored().fields["pending"]
    with mock.patch.object(Translator, "tasks", return_value=[]):
        assert main(RESUMING) == 0
    assert stored().fields["pending"] == []
    assert main(RESUMING) == 0


def test_a_checkpoint_needs_an_unstarted_search_and_leaves_the_iterator_spent():
    G = nx.karate_club_graph()
    next(started := kp.maximal_k_plexes(G, 2))
    for groups in (started, [{1, 2}], kp.maximal_quasi_cliques(G, 0.9, 3)):
        with pytest.raises(ValueError, match="that has not been started"):
            kp.write_groups(groups, "out", checkpoint="saved")
    with pytest.raises(ValueError, match="two files"):
        kp.write_groups(kp.k_cliques(G, 3), "out", checkpoint="out")
    assert os.listdir() == []
    groups = kp.maximal_k_plexes(G, 2, 5, nodes=[0])
    assert (kp.write_groups(groups, "out", checkpoint="saved"), list(groups)) == (2, [])


def test_a_list_with_a_time_limit_ends_over_many_calls():
    G, calls = nx.gnp_random_graph(45, 0.6, seed=1), 0
    while not Path("out").exists():
        groups, calls = kp.maximal_k_plexes(G, 2, time_limit=0), calls + 1
        try:
            kp.write_groups(groups, "out", checkpoint="saved")
        except TimeoutError:
            with pytest.raises(RuntimeError, match="cut short"):
                next(groups)
    assert calls > 1
    assert list(map(frozenset, groups_in("out"))) == list(kp.maximal_k_plexes(G, 2))


def stored_list(sample):
    shutil.copy(STORED / f"{sample}.checkpoint", "saved")
    hidden = Path(f".out.{stored().fields['output']['token']}.partial")
    shutil.copy(STORED / f"{sample}.partial", hidden)
    nx.write_edgelist(nx.read_graph6(STORED / "graph.g6"), "g.txt", data=False)
    return hidden


@pytest.mark.parametrize(
    ("sample", "command", "expected"),
    [
        ("list", "list -k 2 -q 7", lambda G: kp.maximal_k_plexes(G, 2, 7)),
        ("format2/list", "list -k 2 -q 7", lambda G: kp.maximal_k_plexes(G, 2, 7)),
        ("format2/k-cliques", "cliques -k 5", lambda G: kp.k_cliques(G, 5)),
    ],
)
def test_a_stored_list_goes_on(sample, command, expected):
    stored_list(sample)
    for _ in range(2):
        assert main([*command.split(), "g.txt", "-o", "out", "--checkpoint", "saved"]) == 0
        same_sets(groups_in("out"), expected(kp.read_graph("g.txt")))


def test_a_list_of_format_1_with_a_hole_is_refused(capsys):
    hidden = stored_list("list")
    hidden.write_bytes(b"\0" + hidden.read_bytes()[1:])
    assert main(["list", "g.txt", "-k", "2", "-q", "7", "-o", "out", "--checkpoint", "saved"]) == 1
    assert "has changed" in capsys.readouterr().err


@pytest.fixture
def expected(in_a_folder):
    nx.write_edgelist(nx.powerlaw_cluster_graph(400, 14, 0.7, seed=1), "g.txt", data=False)
    assert main([*LIST, "expected"]) == 0
    return Path("expected").read_bytes()


@pytest.fixture
def hidden(expected):
    with stopped_after(5):
        main(RESUMING)
    assert stored().fields["output"]["bytes"] > 20_000
    return next(Path().glob(".out.*.partial"))


@pytest.mark.parametrize(
    "change",
    [lambda data: data[:9], lambda data: bytes([data[0] ^ 1]) + data[1:], lambda data: data[:-1]],
)
def test_a_change_anywhere_in_the_hidden_file_is_refused(hidden, change, capsys):
    hidden.write_bytes(change(hidden.read_bytes()[: stored().fields["output"]["bytes"]]))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(RESUMING) == 1
    assert "is gone or has changed" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@contextlib.contextmanager
def midway(action):
    """Calls `action` before the second write of a listing."""
    write, writes = resumable.HiddenFile.write, itertools.count()

    def interleaved(file, text):
        if next(writes) == 1:
            action()
        write(file, text)

    with mock.patch.object(resumable.HiddenFile, "write", interleaved):
        yield


@pytest.mark.usefixtures("hidden")
@pytest.mark.filterwarnings("ignore:the checkpoint is as it was")
@pytest.mark.parametrize("other", ["saved", "copy"])
@pytest.mark.parametrize("locks", [True, False])
def test_two_runs_at_once_have_one_writer(expected, other, locks, capsys):
    shutil.copy("saved", "copy")
    statuses = []
    with (
        contextlib.nullcontext() if locks else mock.patch.object(_system, "_lock"),
        midway(lambda: statuses.append(main([*RESUMING[:-1], other]))),
    ):
        statuses.append(main(RESUMING))
    # On Windows, having the checkpoint open is as good as a lock.
    assert statuses == ([1, 0] if locks or (os.name, other) == ("nt", "saved") else [0, 1])
    assert "another search" in capsys.readouterr().err
    assert Path("out").read_bytes() == expected


@pytest.mark.usefixtures("hidden")
def test_a_hidden_file_that_is_cut_short_during_a_run_stops_it(capsys):
    with midway(lambda: os.truncate(next(Path().glob(".out.*")), 5)):
        assert main(RESUMING) == 1
    assert "cut" in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.filterwarnings("default")
def test_starting_afresh_names_what_was_left(hidden, capsys):
    Path("saved").unlink()
    assert main(RESUMING) == 0
    assert hidden.name in capsys.readouterr().err


@pytest.mark.usefixtures("expected")
@pytest.mark.filterwarnings("ignore:an unfinished run")
@pytest.mark.parametrize(
    "command", ["list -k 3 -q 7", "count -k 3 -q 7", "cliques -k 4 --format jsonl"]
)
@needs_fork
def test_sigkill_at_random_moments_loses_and_repeats_nothing(command):
    def run(engine):
        with engine.running(), saving_always():
            return main([*words, "out", "--checkpoint", "saved"])

    words = [*command.split(), "g.txt", "-o"]
    assert main([*words, "expected"]) == 0
    rng, kills, most_calls = random.Random(1), 0, 10_000
    while True:
        instruction_set = rng.choice(hardware.usable_instruction_sets())
        engine = Engine(instruction_set, budget=2000, threads=rng.randint(1, 3))
        status = killed_after(rng.randrange(most_calls), lambda engine=engine: run(engine))
        if status != -signal.SIGKILL:
            break
        kills, most_calls = kills + 1, most_calls * 5 // 4
        assert not Path("out").exists() or Path("out").read_bytes() == Path("expected").read_bytes()
    assert (status, kills > 5) == (0, True)
    assert Path("out").read_bytes() == Path("expected").read_bytes()


@pytest.mark.filterwarnings("ignore:the checkpoint is as it was")
@needs_fork
def test_a_full_disk_loses_and_repeats_nothing(expected, capfd):
    import resource

    def with_room(limit):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
        with saving_always():
            return main(RESUMING)

    # The first leaves no room for the checkpoint, the others none for the groups.
    for limit in (900, len(expected) // 5, len(expected) // 2, 900, len(expected) - 1):
        with child(lambda limit=limit: with_room(limit)) as end:
            assert end() == 1
        assert not Path("out").exists()
    assert stored().fields["output"]["bytes"] > 0
    for _ in range(2):
        assert main(RESUMING) == 0
        assert Path("out").read_bytes() == expected
    assert sorted(os.listdir()) == ["expected", "g.txt", "out", "saved"]
    Path("out").unlink()
    capfd.readouterr()
    assert main(RESUMING) == 1
    assert "is gone or has changed" in capfd.readouterr().err
