"""Counting maximal bicliques and k-biplexes in real two-mode graphs."""

import csv
import functools
from argparse import Namespace
from collections.abc import Callable

import peers
from common import (
    graphs_folder,
    heading,
    in_new_process,
    require,
    row,
    run_sections,
    summary,
    timed,
    with_memory,
)

import nx_kplex as kp

LIMIT = 60  # seconds for a peer


@functools.cache
def load(name: str) -> kp.CSRGraph:
    path = graphs_folder().with_name("two-mode") / f"{name}.edges.gz"
    return kp.read_graph(path, format="bipartite", header=False)


def _count(name: str, k: int, min_size: int, threads: int = 1) -> int:
    return kp.count_maximal_k_biplexes(load(name), k, min_size, n_jobs=threads)


def _peak(name: str, k: int, min_size: int) -> float:
    load(name)
    return with_memory(_count, name, k, min_size)[2]


def _table(peer_name: str, run_peer: Callable[..., peers.Outcome], exact: bool) -> None:
    columns = ["Results", "Ours, s", "MB", f"{peer_name}, s", "Ratio", "Two threads"]
    heading("Graph (k, min_size)", *columns)
    ratios, answers = [], graphs_folder().with_name("two-mode") / "answers.csv"
    for known in csv.DictReader(answers.read_text().splitlines()):
        case, answer = (
            (known["graph"], int(known["k"]), int(known["min_size"])),
            int(known["answer"]),
        )
        if (case[1] == 0) != exact:
            continue
        graph = load(case[0])
        (found, ours), (again, two) = (timed(_count, *case, threads) for threads in (1, 2))
        require((found, again), (answer, answer), case)
        peer = run_peer(graph, *case[1:])
        require(peer.counts_against(answer), True, f"{peer_name} on {case}")
        ratios.append(peer.seconds / ours)
        memory = in_new_process(_peak, *case)
        row(case, answer, ours, memory, peer.shown(answer), peer.ratio(ours), ours / two)
    summary(f"Against {peer_name}", ratios)


def bicliques(args: Namespace) -> None:
    _table("AdaMBE", lambda graph, *_: peers.adambe(args.adambe, graph, LIMIT), exact=True)


def biplexes(args: Namespace) -> None:
    _table("BPPivot", lambda *case: peers.bppivot(args.bppivot, *case, LIMIT), exact=False)


if __name__ == "__main__":
    run_sections(__doc__, [bicliques, biplexes], ["adambe", "bppivot"])
