"""Reading tables, against pandas. Each reader has a process of its own."""

import csv
import tempfile
from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd
from common import heading, in_new_process, require, row, run_sections, timed, with_memory

import nx_kplex as kp


def write(path: Path, edges: int, quoting: int) -> None:
    """A name of 6 to 16 letters for every ten edges."""
    rng = np.random.default_rng(1)
    letters = rng.integers(97, 123, (edges // 10, 16), np.uint8)
    letters[np.arange(16) >= rng.integers(6, 17, (len(letters), 1))] = 0
    names = letters.view("S16").ravel().astype(str).astype(object)
    with path.open("w", newline="") as file:
        writer = csv.writer(file, quoting=quoting)
        writer.writerow(["source", "target"])
        for _ in range(10):
            writer.writerows(names[rng.integers(len(names), size=(edges // 10, 2))].tolist())


def through_pandas(path: Path) -> kp.CSRGraph:
    frame = pd.read_csv(path, keep_default_na=False)
    codes, _ = pd.factorize(pd.concat([frame["source"], frame["target"]]))
    return kp.CSRGraph.from_edges(codes[: len(frame)], codes[len(frame) :])


def measured(reader: object, path: Path) -> tuple[str, float, float]:
    graph, _, peak = with_memory(reader, path)
    return repr(graph), timed(reader, path)[1], peak


def named_edges(args: Namespace) -> None:
    heading("Edges", "Quoted", "Ours, s", "MB", "pandas, s", "MB", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for edges, quoted in [(2 * 10**6, False), (2 * 10**6, True), (20 * 10**6, False)]:
            write(path, edges, csv.QUOTE_ALL if quoted else csv.QUOTE_MINIMAL)
            ours, theirs = (
                in_new_process(measured, r, path) for r in (kp.read_graph, through_pandas)
            )
            require(ours[0], theirs[0], "the numbers of nodes and edges")
            row(edges, "yes" if quoted else "no", *ours[1:], *theirs[1:], theirs[1] / ours[1])


if __name__ == "__main__":
    run_sections(__doc__, [named_edges], [])
