"""Tells a user whose search found nothing how large the groups are."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

import nx_kplex as kp
from nx_kplex._cli.messages import say

SECONDS = 5.0  # for a search that only gives a hint


def largest_size(
    search: Callable[..., Any], graph: kp.CSRGraph, k: Any, jobs: int | None, seconds: float | None
) -> str:
    try:
        limit = SECONDS if seconds is None else seconds
        return str(len(search(graph, k, n_jobs=jobs, time_limit=limit)))
    except kp.SearchTimeout as timeout:
        return f"{len(timeout.best)} to {timeout.upper_bound}"


def explain_empty(args: argparse.Namespace, graph: kp.CSRGraph) -> None:
    if args.command == "biplexes":
        return say("note", "nothing was found that has so many nodes on each side: try a lower -q")
    search: Callable[..., Any] = kp.maximum_k_plex
    if args.command == "quasi-cliques":
        search, k, what = kp.maximum_quasi_clique, args.gamma, "quasi-clique"
    else:
        k, what = (1, "clique") if args.command == "cliques" else (args.k, f"{args.k}-plex")
    size = largest_size(search, graph, k, args.jobs, min(args.time_limit or SECONDS, SECONDS))
    say("note", f"nothing was found. The size of the graph's largest {what} is {size}")
