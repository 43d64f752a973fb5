"""Short lists of groups, sizes by chance and the layout. Only the matches check any answer."""

import itertools
import statistics
from argparse import Namespace

import networkx as nx
from common import (
    heading,
    in_new_process,
    load,
    load_networkx,
    row,
    run_sections,
    timed,
    with_memory,
)
from communities import f1, known_groups

import nx_kplex as kp

FIRST = 20


def diverse(args: Namespace) -> None:
    heading("Graph (k)", "First 20, s", "One maximum, s", "Cost")
    for name, k in itertools.product(["wiki-vote", "soc-epinions", "socfb-Harvard1"], [2, 3]):
        graph = load(name)
        _, many = timed(
            lambda G, k: list(itertools.islice(kp.diverse_k_plexes(G, k, n_jobs=1), FIRST)),
            graph,
            k,
        )
        _, one = timed(kp.maximum_k_plex, graph, k, n_jobs=1)
        row((name, k), many, one, many / one)
    _, seconds = timed(kp.largest_by_chance, load("email-enron"), 2, seed=1, n_jobs=1)
    print(f"\n`largest_by_chance` at k = 2, with 19 shuffles of email-enron: {seconds:.3g} s.")


def _matches(groups: list[frozenset[str]], known: list[set[str]]) -> int:
    return sum(any(4 * len(a & b) ** 2 >= len(a) * len(b) for b in known) for a in groups[:FIRST])


def matches(args: Namespace) -> None:
    heading("Graph", "First 20 by size", "By score", "F1 of `diverse_k_plexes(G, 2, 4)`")
    table = []
    for name, G, known in known_groups():
        orders = (kp.overlapping_communities(G, order=order) for order in ("size", "score"))
        table.append([_matches(groups, known) for groups in orders])
        row(name, *table[-1], f"{f1(kp.diverse_k_plexes(G, 2, 4), known):.2f}")
    row("Mean", *map(statistics.fmean, zip(*table, strict=True)), None)


def _layout(name: str) -> tuple[float, float]:
    return with_memory(kp.group_layout, load(name), kp.overlapping_communities(load(name)))[1:]


def layout(args: Namespace) -> None:
    heading("Graph", "`group_layout`, s", "MB", "`spring_layout`, s")
    for name in ("ca-grqc", "com-dblp"):
        spring = (
            timed(nx.spring_layout, load_networkx(name), seed=1)[1] if name == "ca-grqc" else None
        )
        row(name, *in_new_process(_layout, name), spring or "not run")


if __name__ == "__main__":
    run_sections(__doc__, [diverse, matches, layout], [])
