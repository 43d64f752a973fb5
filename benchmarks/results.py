"""What it costs to deliver results and to keep a checkpoint, against counting them."""

import itertools
import os
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from common import (
    answers,
    graphs_folder,
    heading,
    in_new_process,
    load,
    require,
    row,
    run_sections,
    speedup,
    summary,
    with_memory,
)

import nx_kplex as kp

ROWS = [
    ("jazz", 4, 12),
    ("wiki-vote", 2, 12),
    ("email-euall", 4, 20),
    ("soc-epinions", 2, 20),
    ("as-caida", 4, 12),
]
# Searches of over a second. Opening and closing a checkpoint takes a few milliseconds.
CHECKPOINTED = [("as-caida", 4, 12), ("email-euall", 3, 12), ("soc-epinions", 4, 30)]
# A cost of a few percent shows above the noise only in many runs.
CHECKPOINT_RUNS = 15
RESTARTED = [("soc-epinions", 3, 20), ("email-euall", 4, 12)]
COMMAND = [sys.executable, "-m", "nx_kplex"]


def _through_arrays(name: str, k: int, min_size: int, n_jobs: int) -> int:
    groups = kp.maximal_k_plexes(load(name), k, min_size, n_jobs=n_jobs)
    return sum(len(offsets) - 1 for offsets, _ in groups.arrays())


def _count(name: str, k: int, min_size: int, n_jobs: int, saved: bool = False) -> int:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "saved") if saved else None
        return kp.count_maximal_k_plexes(load(name), k, min_size, n_jobs=n_jobs, checkpoint=path)


def _against_counting(
    title: str, other: Callable[..., int], rows: list[tuple[str, int, int]], runs: int = 3
) -> None:
    ratios = []
    heading("Graph (k, min_size)", f"{title}, one thread", "Two threads")
    for case in rows:
        require(_count(*case, 2), answers("maximal_k_plexes")[case], case)
        for n in (1, 2):
            ratios.append(1 / speedup(partial(_count, *case, n), partial(other, *case, n), runs))
        row(case, *ratios[-2:])
    summary(title, ratios, max)


def _peak_of_arrays(name: str, k: int, min_size: int) -> float:
    load(name)
    return with_memory(_through_arrays, name, k, min_size, 2)[2]


def arrays(args: Namespace) -> None:
    _against_counting("Arrays / count", _through_arrays, ROWS)
    print(f"\nPeak on the last row: {in_new_process(_peak_of_arrays, *ROWS[-1]):.0f} MB.")


def two_threads(args: Namespace) -> None:
    def to_file(name: str, k: int, min_size: int, n_jobs: int) -> int:
        groups = kp.maximal_k_plexes(load(name), k, min_size, n_jobs=n_jobs)
        return kp.write_groups(groups, Path(folder, f"{next(numbers)}.txt"))

    heading("Graph (k, min_size)", "`.arrays()`", "`write_groups`")
    ratios, numbers = [], itertools.count()
    for case in [*ROWS, ("com-dblp", 3, 12)]:
        load(case[0])
        with tempfile.TemporaryDirectory() as folder:
            for call in (_through_arrays, to_file):
                ratios.append(speedup(partial(call, *case, 1), partial(call, *case, 2)))
        row(case, *ratios[-2:])
    summary("`.arrays()`", ratios[::2])
    summary("`write_groups`", ratios[1::2])


def checkpoints(args: Namespace) -> None:
    saved = partial(_count, saved=True)
    _against_counting("With a checkpoint / without", saved, CHECKPOINTED, CHECKPOINT_RUNS)


def _question(name: str, k: int, min_size: int) -> list[str]:
    path = graphs_folder() / f"{name}.edges.gz"
    return [str(path), "--header", "0", "-k", str(k), "-q", str(min_size)]


def _restarted(case: tuple[str, int, int]) -> tuple[float, int, float]:
    """The time of a single run, the number of kills, and the time lost at each."""
    words = ["count", *_question(*case)]
    whole, started, kills = _seconds(*words), time.perf_counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        command = [*COMMAND, *words, "--checkpoint", Path(folder, "saved")]
        while True:
            try:
                printed = subprocess.check_output(command, timeout=12)
                break
            except subprocess.TimeoutExpired:
                kills += 1
    require(int(printed), answers("maximal_k_plexes")[case], case)
    return whole, kills, (time.perf_counter() - started - whole) / max(kills, 1)


def restarts(args: Namespace) -> None:
    """Each run is killed after 12 s, so it loses its start and all since its last save."""
    heading("Graph (k, min_size)", "In one run, s", "Kills", "Lost at each, s")
    for case in RESTARTED:
        row(case, *_restarted(case))


def _seconds(*words: object) -> float:
    start = time.perf_counter()
    subprocess.run([*COMMAND, *map(str, words)], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def command(args: Namespace) -> None:
    """Whole commands, with their start, the reading of the graph and the sync to disk."""
    ratios = []
    heading("Graph (k, min_size)", "Labels", "list -o / count, one thread", "Two threads")
    with tempfile.TemporaryDirectory() as folder:
        graph, out = Path(folder, "graph.txt"), Path(folder, "out.txt")
        for case in ROWS:
            edges = np.loadtxt(graphs_folder() / f"{case[0]}.edges.gz", int)
            for labels, form in [("integers", "%d"), ("strings", "n%d")]:
                np.savetxt(graph, edges, form)
                words = [graph, "--header", 0, "-k", case[1], "-q", case[2], "-j"]
                counting = [_seconds("count", *words, n) for n in (1, 2)]
                for n in (1, 2):
                    out.unlink(missing_ok=True)
                    ratios.append(_seconds("list", *words, n, "-o", out) / counting[n - 1])
                with out.open("rb") as file:
                    lines = sum(
                        part.count(b"\n") for part in iter(partial(file.read, 1 << 20), b"")
                    )
                require(lines, answers("maximal_k_plexes")[case], case)
                row(case, labels, *ratios[-2:])
    summary("list -o / count", ratios, max)


def half_a_billion(args: Namespace) -> None:
    case = ("soc-epinions", 3, 20)
    start = time.perf_counter()
    with subprocess.Popen([*COMMAND, "list", *_question(*case)], stdout=subprocess.PIPE) as process:
        lines, size = subprocess.check_output(["wc", "-lc"], stdin=process.stdout).split()
        peak = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
    require(int(lines), answers("maximal_k_plexes")[case], case)
    heading("Graph (k, min_size)", "Lines", "GB", "Seconds into wc, all threads", "Peak MB")
    row(case, int(lines), int(size) / 1e9, time.perf_counter() - start, peak)


if __name__ == "__main__":
    run_sections(__doc__, [arrays, two_threads, checkpoints, restarts, command, half_a_billion], [])
