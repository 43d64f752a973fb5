"""The maximum k-plex against kPEX and KpLeX."""

from argparse import Namespace
from functools import partial

import peers
from common import answers, heading, load, require, row, run_sections, speedup, summary, timed

import nx_kplex as kp

DIMACS = ("MANN", "brock", "c-fat", "hamming", "johnson", "keller", "p_hat")


def size(name: str, k: int, n_jobs: int = 1) -> int:
    return len(kp.maximum_k_plex(load(name), k, n_jobs=n_jobs))


def rows(args: Namespace) -> None:
    """Only the rows on which kPEX takes over 20 ms are shown."""
    ratios = {"sparse": [], "DIMACS": []}
    heading("Graph (k)", "Size", "Ours, s", "kPEX, s", "Ratio", "KpLeX, s")
    for case, answer in answers("maximum_k_plex").items():
        graph = load(case[0])
        found, seconds = timed(kp.maximum_k_plex, graph, case[1], n_jobs=1)
        require((len(found), kp.is_k_plex(graph, found, case[1])), (answer, True), case)
        kpex = peers.kpex(args.kpex, graph, case[1], limit=120)
        require(kpex.counts_against(answer), True, f"kPEX on {case}")
        if kpex.seconds > 0.02:
            kplex = peers.kplex(args.kplex, graph, case[1], limit=max(5, 2 * seconds))
            ratios["DIMACS" if case[0].startswith(DIMACS) else "sparse"].append(
                kpex.seconds / seconds
            )
            row(case, answer, seconds, kpex.shown(answer), kpex.ratio(seconds), kplex.shown(answer))
    for kind, values in ratios.items():
        summary(kind, values)


def threads(args: Namespace) -> None:
    heading("Graph (k)", "Size", "One thread, s", "Two threads")
    for case in [("hamming6-2", 3), ("johnson8-4-4", 4), ("keller4", 2)]:
        row(case, size(*case, 2), *speedup(partial(size, *case), partial(size, *case, 2)))


if __name__ == "__main__":
    run_sections(__doc__, [rows, threads], ["kpex", "kplex"])
