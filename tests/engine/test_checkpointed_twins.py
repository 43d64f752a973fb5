"""Checkpoints of searches that have taken classes of twins, and of counts beyond 64 bits."""

import collections
import contextlib
import gzip
import itertools
import math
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
from stopping import cutting_seeds, killed_after, saving_always, stopped_after, stored
from support import TESTS, Engine, engines, needs_fork, same_sets
from twin_graphs import graphs_with_twins, with_twins

import nx_kplex as kp
from nx_kplex._engine.checkpoint import encoding
from nx_kplex._kernels.tasks.query import Twins

STORED = TESTS / "stored" / "format3"
pytestmark = [
    pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning"),
    pytest.mark.usefixtures("in_a_folder"),
]


def huge_count(**options):
    return kp.k_plex_membership(nx.complete_multipartite_graph(*[12] * 14), 3, **options)


def long_list(**options):
    """Its 15^4 results are a few families, each larger than one task may write."""
    groups = kp.maximal_k_plexes(nx.complete_multipartite_graph(*[6] * 4), 2)
    return kp.write_groups(groups, "out", **options)


def has_twins(contents):
    branches = (b for entry in contents.fields["pending"] for b in entry.get("branches", ()))
    return any("twins" in branch for branch in branches)


@given(graphs_with_twins(14), st.integers(2, 4), st.integers(1, 8), st.booleans(), st.data())
def test_brute_force_agrees_over_many_runs(instruction_set, G, k, size, recut, data):
    for left in Path().iterdir():
        left.unlink()
    for rounds in [*data.draw(st.lists(st.integers(1, 5), min_size=4, max_size=4)), None]:
        cutting = data.draw(cutting_seeds()) if recut else contextlib.nullcontext
        engine = data.draw(engines(instruction_set))
        with with_twins(Twins.ALWAYS, 0), engine.running(), cutting(), mock.patch("os.fsync"):
            with stopped_after(rounds):
                kp.write_groups(kp.maximal_k_plexes(G, k, size), "out", checkpoint="list")
            with stopped_after(rounds):
                memberships = kp.k_plex_membership(G, k, size, checkpoint="table")
    expected = oracles.maximal_plexes(G, k, size)
    listed = [frozenset(map(int, row.split())) for row in Path("out").read_text().splitlines()]
    same_sets(listed, expected)
    assert +collections.Counter(memberships) == collections.Counter(itertools.chain(*expected))
    if not recut:
        with with_twins(Twins.ALWAYS, 0):
            assert listed == list(kp.maximal_k_plexes(G, k, size))


@needs_fork
def test_a_listing_that_is_killed_inside_a_family_resumes_to_the_same_file():
    def run(threads):
        with Engine(threads=threads).running(), saving_always():
            long_list(checkpoint="saved")

    assert long_list() == math.comb(6, 2) ** 4
    expected, rng, inside = Path("out").read_bytes(), random.Random(1), 0
    Path("out").unlink()
    for most_calls in itertools.count(5000, 500):
        if killed_after(most_calls, lambda: run(rng.randint(1, 3))) != -signal.SIGKILL:
            break
        inside += Path("saved").exists() and Path("saved").stat().st_size and has_twins(stored())
    assert inside > 1
    assert Path("out").read_bytes() == expected


def test_a_stored_count_beyond_64_bits_goes_on():
    shutil.copy(STORED / "membership.checkpoint", "saved")
    assert has_twins(stored())
    assert stored().fields["table_words"] == 2
    assert set(huge_count(checkpoint="saved").values()) == {220**14 // 4}


def test_a_stored_listing_goes_on_inside_a_family():
    shutil.copy(STORED / "list.checkpoint", "saved")
    assert has_twins(stored())
    packed = (STORED / "list.partial.gz").read_bytes()
    Path(f".out.{stored().fields['output']['token']}.partial").write_bytes(gzip.decompress(packed))
    long_list(checkpoint="saved")
    resumed = sorted(Path("out").read_text().splitlines())
    long_list()
    assert resumed == sorted(Path("out").read_text().splitlines())


@given(st.randoms(use_true_random=False))
def test_fuzzed_twins_are_searched_or_refused(rng):
    """With a valid checksum, so that they reach the kernels, which must not crash."""
    contents = stored(STORED / "membership.checkpoint")
    branches = [
        b for e in contents.fields["pending"] for b in e.get("branches", ()) if "twins" in b
    ]
    branch, odd = rng.choice(branches), rng.choice([-1, 0, 1, 5, 167, 168, 2**40, 1.0, None, []])
    one_class = rng.choice(branch["twins"])
    values = rng.choice([branch["replaced"], branch["twins"], one_class, one_class[1]])
    place = rng.randrange(len(values))
    values[place : place + rng.randint(0, 9)] = rng.choice([[], [odd], values[:1]])
    Path("saved").write_bytes(b"".join(encoding.encoded(contents)))
    try:
        with mock.patch("os.fsync"):
            huge_count(checkpoint="saved")
    except ValueError as error:
        assert "saved is damaged" in str(error)  # noqa: PT017
    else:
        assert not stored().fields["pending"]
