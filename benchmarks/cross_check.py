"""Compares answers with the peers on random mid-sized graphs, under tiny task budgets."""

import math
import random
import signal
from argparse import Namespace
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from unittest import mock

import networkx as nx
import peers
from common import heading, length, require, row, run_sections

import nx_kplex as kp
from nx_kplex._engine import hardware
from nx_kplex._engine import threads as local

TRIALS = 150
LIMIT = 1  # seconds for one answer
Pair = tuple[int | None, int | None]


def random_graph(rng: random.Random) -> kp.CSRGraph:
    size, seed = rng.randint(60, 400), rng.randrange(2**32)
    G = rng.choice(
        [
            lambda: nx.gnp_random_graph(size // 3, rng.uniform(0.2, 0.5), seed),
            lambda: nx.powerlaw_cluster_graph(size, rng.randint(4, 14), 0.8, seed),
            lambda: nx.random_geometric_graph(
                size, (rng.uniform(8, 18) / 3 / size) ** 0.5, seed=seed
            ),
        ]
    )()
    return kp.CSRGraph.from_edges(list(G.edges))


def within_limit(call: Callable[[], int]) -> int | None:
    """Under a tiny budget, some random cases would take hours."""

    def give_up(number: int, frame: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.setitimer(signal.ITIMER_REAL, LIMIT)
    try:
        return call()
    except TimeoutError:
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def proven_quasi_cliques(graph: kp.CSRGraph, gamma: float, min_size: int) -> int:
    """How many of our results pass a plain test of the definition, maximality included."""
    share = Fraction(str(gamma))
    adjacent = {node: set(others) for node, others in graph.to_networkx().adjacency()}

    def completes(group: frozenset[int], others: list[int], size: int) -> bool:
        most_missed = size - math.ceil(share * (size - 1))
        if any(len(group - adjacent[node]) > most_missed for node in group):
            return False
        others = [node for node in others if len(group - adjacent[node]) < most_missed]
        reach = group.union(others)
        if any(len(adjacent[node] & reach) < size - most_missed for node in group):
            return False
        others = [node for node in others if len(adjacent[node] & reach) >= size - most_missed]
        return len(group) == size or any(
            completes(group | {node}, others[i + 1 :], size) for i, node in enumerate(others)
        )

    def is_right(group: frozenset[int]) -> bool:
        largest = int(min(len(adjacent[node]) for node in group) / share) + 1
        others = [node for node in adjacent if node not in group]
        sizes = [n for n in range(len(group), largest + 1) if completes(group, others, n)]
        return sizes == [len(group)] and len(group) >= min_size

    return sum(map(is_right, set(kp.maximal_quasi_cliques(graph, gamma, min_size))))


def compare(args: Namespace, graph: kp.CSRGraph, rng: random.Random) -> dict[str, Pair]:
    """For each peer, our answer and its own."""

    def both(
        ours: Callable[[], int], peer: Callable[..., peers.Outcome], *arguments: object
    ) -> Pair:
        found = within_limit(ours)
        return found, None if found is None else peer(*arguments, LIMIT).answer

    k, clique, gamma = rng.randint(2, 5), rng.randint(3, 7), rng.choice([0.75, 0.8, 0.875, 0.9])
    most = both(lambda: len(kp.maximum_k_plex(graph, k)), peers.kpex, args.kpex, graph, k)
    q = max(2 * k - 1, (most[0] or 0) - rng.randint(0, 2))
    least = max(6, len(kp.maximum_k_plex(graph, 1)))
    pivotscale = (cache(peers.pivotscale), args.pivotscale, graph, clique)
    fastqc = (peers.fastqc, args.fastqc, args.filter, graph, gamma, least)
    quasi = both(lambda: length(kp.maximal_quasi_cliques(graph, gamma, least)), *fastqc)
    if None not in quasi and quasi[0] != quasi[1]:
        require(proven_quasi_cliques(graph, gamma, least), quasi[0], "right by the definition")
    return {
        "Maximal k-plexes, FP": both(
            lambda: length(kp.maximal_k_plexes(graph, k, q)), peers.fp, args.fp, graph, k, q
        ),
        "The maximum k-plex, kPEX": most,
        "Counting k-cliques, PivotScale": both(
            lambda: kp.count_k_cliques(graph, clique), *pivotscale
        ),
        "Listing k-cliques, PivotScale": both(
            lambda: length(kp.k_cliques(graph, clique)), *pivotscale
        ),
        "Quasi-cliques, FastQC": quasi,
    }


def random_graphs(args: Namespace) -> None:
    outcomes: Counter[tuple[str, str]] = Counter()
    differences = []
    for trial in range(TRIALS):
        rng = random.Random(trial)
        with (
            nx.config.backends.kplex(n_jobs=1),
            mock.patch.object(local, "TASK_BUDGET", rng.choice([2, 10, 100])),
            mock.patch.object(
                hardware, "instruction_set", rng.choice(hardware.usable_instruction_sets())
            ),
        ):
            answers = compare(args, random_graph(rng), rng)
        for peer, (ours, theirs) in answers.items():
            outcome = (
                "no answer" if None in (ours, theirs) else "same" if ours == theirs else "different"
            )
            outcomes[peer, outcome] += 1
            if outcome == "different":
                differences.append(f"- {peer}, graph {trial}: {ours} here, {theirs} there.")
    heading("Search and peer", "Same", "Different", "No answer")
    for peer in answers:
        row(peer, *(outcomes[peer, outcome] for outcome in ("same", "different", "no answer")))
    print("", *differences, sep="\n")


if __name__ == "__main__":
    run_sections(__doc__, [random_graphs], ["fp", "kpex", "pivotscale", "fastqc", "filter"])
