"""Counting k-cliques against EBBkC and PivotScale, and listing them against CPython's sets."""

from argparse import Namespace
from functools import partial
from itertools import combinations, islice

import peers
from common import (
    answers,
    drain,
    heading,
    in_new_process,
    load,
    load_networkx,
    require,
    row,
    run_sections,
    speedup,
    summary,
    timed,
    with_memory,
)

import nx_kplex as kp

# The larger rows are listed this far.
LISTED = 4_000_000


def counting(args: Namespace) -> None:
    ratios = []
    heading("Graph (k)", "Ours, s", "EBBkC, s", "PivotScale, s", "Ratio")
    for case, answer in answers("k_cliques").items():
        graph, k = load(case[0]), case[1]
        found, seconds = timed(kp.count_k_cliques, graph, k, n_jobs=1)
        require(found, answer, case)
        both = [
            peers.ebbkc(args.ebbkc, graph, k, 5),
            peers.pivotscale(args.pivotscale, graph, k, 5),
        ]
        best = peers.best_of(both, answer)
        ratios.append(best.seconds / seconds)
        row(case, seconds, *(outcome.shown(answer) for outcome in both), best.ratio(seconds))
    summary("Counting", ratios)


def _listed(name: str, k: int) -> islice:
    return islice(kp.k_cliques(load(name), k, n_jobs=1), LISTED)


def _list(case: tuple[str, int]) -> tuple[float, float]:
    load(case[0])
    _, seconds, memory = with_memory(lambda: drain(_listed(*case)))
    return seconds, memory


def _check(name: str, k: int, count: int) -> None:
    """All must be distinct, and an even sample must be cliques of k nodes in NetworkX's graph."""
    G, hashes = load_networkx(name), set()
    for number, clique in enumerate(_listed(name, k)):
        hashes.add(hash(clique))
        if number % 1000 == 0:
            edges = sum(G.has_edge(*pair) for pair in combinations(clique, 2))
            require((len(clique), edges), (k, k * (k - 1) // 2), f"a clique of {name}")
    require(len(hashes), count, f"distinct cliques of {name}")


def _building_seconds(case: tuple[str, int], count: int) -> float:
    """What CPython needs to build `count` such sets from tuples, scaled up from an even sample."""
    sample = list(map(tuple, islice(_listed(*case), 0, None, max(1, count // 200_000))))
    return timed(lambda: drain(map(frozenset, sample)))[1] * count / len(sample)


def listing(args: Namespace) -> None:
    heading("Graph (k)", "Listed", "Ours, s", "MB", "Ours / CPython's sets")
    for case, answer in answers("k_cliques").items():
        if answer > 10**6:
            seconds, memory = in_new_process(_list, case)
            count = min(answer, LISTED)
            _check(*case, count)
            sets = _building_seconds(case, count)
            row(case, count, seconds, round(memory), seconds / sets)


def threads(args: Namespace) -> None:
    heading("Graph (k)", "Two threads")
    for case in [
        ("soc-epinions", 10),
        ("ego-facebook", 6),
        ("ego-facebook", 7),
        ("ego-facebook", 8),
    ]:
        count = partial(kp.count_k_cliques, load(case[0]), case[1])
        row(case, speedup(partial(count, n_jobs=1), partial(count, n_jobs=2)))


if __name__ == "__main__":
    run_sections(__doc__, [counting, listing, threads], ["ebbkc", "pivotscale"])
