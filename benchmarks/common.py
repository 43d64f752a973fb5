"""Graphs, known answers, timing and tables for the benchmarks."""

import argparse
import collections
import contextlib
import csv
import functools
import io
import multiprocessing
import os
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import networkx as nx

import nx_kplex as kp
from nx_kplex._api import arguments
from nx_kplex._engine.runner import start
from nx_kplex._engine.search import Options, Plan
from nx_kplex._graph.csr import unwrap
from nx_kplex._graph.required import Region
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.searches import maximal_request

DOCS = Path(__file__).parents[1] / "docs"


class _Transcript(io.StringIO):
    def write(self, text: str) -> int:
        print(text, end="", file=sys.__stdout__, flush=True)
        return super().write(text)


def block_pattern(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?s)(?<=<!-- {re.escape(name)} -->\n).*?(?=<!-- end -->)")


def write_block(name: str, text: str, pages: Iterable[Path]) -> None:
    """Replace what stands between the comments of that name."""
    found = 0
    for page in pages:
        new, count = block_pattern(name).subn(
            lambda _: text.strip() + "\n", page.read_text("utf-8"), count=1
        )
        if count:
            page.write_text(new, "utf-8")
        found += count
    require(found > 0, True, f"a place in the manual for {name}")


def run_sections(description: str, sections: list[Callable[..., None]], peers: list[str]) -> None:
    """Parse the command line, and run the sections that it names, or all."""
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"some of {', '.join(by_name)}")
    for peer in peers:
        parser.add_argument(f"--{peer}", type=lambda path: Path(path).resolve(), metavar="PATH")
    parser.add_argument("--write", action="store_true", help="replace the tables in docs/")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(by_name):
        parser.error(f"no such section: {', '.join(unknown)}")
    for name in args.sections or by_name:
        print(f"\n## {name}\n")
        with contextlib.redirect_stdout(_Transcript()) as transcript:
            by_name[name](args)
        if args.write:
            block = f"{Path(sys.argv[0]).stem}.{name}"
            write_block(block, transcript.getvalue(), DOCS.glob("benchmarks/*.md"))


def graphs_folder() -> Path:
    if "NX_KPLEX_GRAPHS" not in os.environ:
        raise SystemExit("set NX_KPLEX_GRAPHS to the folder with the graphs and answers.csv")
    return Path(os.environ["NX_KPLEX_GRAPHS"])


def load_networkx(name: str) -> nx.Graph:
    """With the nodes in the order of their numbers, as the peers get them."""
    edges = nx.read_edgelist(graphs_folder() / f"{name}.edges.gz", nodetype=int)
    G = nx.empty_graph(sorted(edges))
    G.add_edges_from(edges.edges)
    return G


@functools.cache
def load(name: str) -> kp.CSRGraph:
    return kp.read_graph(graphs_folder() / f"{name}.edges.gz", header=False)


def counting_plan(graph: kp.CSRGraph, k: int, min_size: int, one_seed: bool = False) -> Plan:
    """For maximal k-plexes. With `one_seed`, the first seed is all the work."""
    plan, _ = maximal_request(Region.whole(unwrap(graph), 1), k, min_size, Tally.COUNT).planned(
        Options()
    )
    return plan._replace(seeds=plan.seeds[:1]) if one_seed else plan


def count_of(plan: Plan, **options: Any) -> int:
    runner = start(plan, arguments.options(**options))
    drain(runner.batches())
    return runner.count


def answers(
    problem: str, parse: Callable[[str], Any] = int, table: str = "answers.csv"
) -> dict[tuple[Any, ...], int]:
    """From (graph, k or gamma) or (graph, k or gamma, min_size) to the known answer."""
    with (graphs_folder() / table).open() as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == problem]
    return {
        (r["graph"], parse(r["k_or_gamma"]), *map(int, r["min_size"].split())): int(r["answer"])
        for r in rows
    }


def timed(function: Callable[..., Any], *args: Any, **kwargs: Any) -> tuple[Any, float]:
    """The result and the median seconds of up to five runs, fewer once a second has gone."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        result = None
        start = time.perf_counter()
        result = function(*args, **kwargs)
        times.append(time.perf_counter() - start)
    return result, statistics.median(times)


def speedup(slow: Callable[[], Any], fast: Callable[[], Any], runs: int = 3) -> float:
    """The median ratio over runs of each in turn. Their answers must agree."""
    ratios = []
    for _ in range(runs):
        start = time.perf_counter()
        expected = slow()
        middle = time.perf_counter()
        require(fast(), expected, "the second way of running")
        ratios.append((middle - start) / (time.perf_counter() - middle))
    return statistics.median(ratios)


def require(found: object, expected: object, what: object) -> None:
    if found != expected:
        raise SystemExit(f"{what}: got {found}, expected {expected}")


def rounded(result: Any) -> Any:
    if isinstance(result, float):
        return round(result, 9)
    if isinstance(result, dict):
        return {key: rounded(value) for key, value in result.items()}
    return [rounded(item) for item in result] if isinstance(result, list | tuple) else result


def drain(results: Iterable[Any]) -> None:
    collections.deque(results, 0)


def length(results: Iterable[Any]) -> int:
    return sum(1 for _ in results)


def megabytes(field: str) -> float:
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status[field].split()[0]) / 1024


def with_memory(function: Callable[..., Any], *args: Any) -> tuple[Any, float, float]:
    """The result, the seconds, and the peak megabytes above the start. Linux only."""
    Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    result = function(*args)
    return result, time.perf_counter() - start, megabytes("VmHWM") - before


def in_new_process(function: Callable[..., Any], *args: Any) -> Any:
    """Memory that an earlier run freed, but the process kept, would hide part of a peak."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def row(*cells: object) -> None:
    def shown(cell: object) -> str:
        if isinstance(cell, tuple):
            return f"{cell[0]} ({', '.join(map(str, cell[1:]))})"
        if isinstance(cell, float):
            return f"{cell:.3g}" if cell < 999 else f"{cell:,.0f}"
        if cell is None or cell == "":
            return "n/a"
        return f"{cell:,}" if isinstance(cell, int) else str(cell)

    print("| " + " | ".join(map(shown, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    row(*names)
    row(*["---"] * len(names))


def summary(what: str, ratios: list[float], worst: Callable[[list[float]], float] = min) -> None:
    """The worst of costs is their `max`."""
    if ratios:
        rows, mean = len(ratios), statistics.geometric_mean(ratios)
        print(f"\n{what}, {rows} rows: {mean:.3g}x in geometric mean, worst {worst(ratios):.3g}x.")


def summary_by_length(peer: str, pairs: list[tuple[float, float]], long: float) -> None:
    """From the peer's seconds and ours: all rows, then those on which the peer takes `long`."""
    summary("All", [theirs / ours for theirs, ours in pairs])
    ratios = [theirs / ours for theirs, ours in pairs if theirs > long]
    summary(f"Where {peer} takes over {long} s", ratios)
