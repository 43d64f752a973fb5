"""Compares answers with the peers on random mid-sized graphs, under tiny task budgets."""

import random
from argparse import Namespace
from collections import Counter
from unittest import mock

import networkx as nx
import peers
from common import heading, length, row, run_sections

import nx_kplex as kp
from nx_kplex._engine import hardware, local

TRIALS = 60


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


def compare(
    args: Namespace, graph: kp.CSRGraph, rng: random.Random
) -> dict[str, tuple[int, int | None]]:
    k, clique, gamma = rng.randint(2, 5), rng.randint(3, 7), rng.choice([0.75, 0.8, 0.875, 0.9])
    most = len(kp.maximum_k_plex(graph, k, n_jobs=1))
    q = max(2 * k - 1, most - rng.randint(0, 2))
    plexes = length(kp.maximal_k_plexes(graph, k, q, n_jobs=1))
    cliques = kp.count_k_cliques(graph, clique, n_jobs=1)
    least = max(6, len(kp.maximum_k_plex(graph, 1)))
    quasi = length(kp.maximal_quasi_cliques(graph, gamma, least, n_jobs=1))
    return {
        "FP": (plexes, peers.fp(args.fp, graph, k, q, 2).answer),
        "kPEX": (most, peers.kpex(args.kpex, graph, k, 2).answer),
        "PivotScale": (cliques, peers.pivotscale(args.pivotscale, graph, clique, 2).answer),
        "our own listing": (cliques, length(kp.k_cliques(graph, clique, n_jobs=1))),
        "FastQC": (quasi, peers.fastqc(args.fastqc, args.filter, graph, gamma, least, 2).answer),
    }


def random_graphs(args: Namespace) -> None:
    outcomes: Counter[tuple[str, str]] = Counter()
    for trial in range(TRIALS):
        rng = random.Random(trial)
        with (
            mock.patch.object(local, "TASK_BUDGET", rng.choice([2, 10, 100])),
            mock.patch.object(
                hardware, "instruction_set", rng.choice(hardware.usable_instruction_sets())
            ),
        ):
            answers = compare(args, random_graph(rng), rng)
        for peer, (ours, theirs) in answers.items():
            outcome = "no answer" if theirs is None else "same" if ours == theirs else "different"
            outcomes[peer, outcome] += 1
            if outcome == "different":
                print(f"trial {trial}: we have {ours}, and {peer} has {theirs}", flush=True)
    heading("Peer", "Same", "Different", "No answer")
    for peer in answers:
        row(peer, *(outcomes[peer, outcome] for outcome in ("same", "different", "no answer")))


if __name__ == "__main__":
    run_sections(__doc__, [random_graphs], ["fp", "kpex", "pivotscale", "fastqc", "filter"])
