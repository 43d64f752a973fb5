"""The commands that tell about a graph or its groups: info, estimate, describe and draw."""

from __future__ import annotations

import argparse
import math
import os
from pathlib import Path
from typing import Any

import nx_kplex as kp
from nx_kplex._api import arguments
from nx_kplex._cli.group_files import read_groups
from nx_kplex._cli.messages import say
from nx_kplex._cli.sizes import largest_size
from nx_kplex._cli.streams import output, read, refuse_to_replace
from nx_kplex._engine import hardware
from nx_kplex._graph.csr import unwrap
from nx_kplex._kernels.support import machine
from nx_kplex._output.spreadsheet import cell
from nx_kplex._output.text import lines

_INFO_KS = (1, 2, 3)
_PICTURES = (".png", ".svg", ".pdf", ".html")


def info(args: argparse.Namespace) -> None:
    facts: dict[str, Any] = {}
    with output(None) as out:

        def show() -> None:
            out.write("".join(f"{name}: {value}\n" for name, value in facts.items()).encode())
            out.flush()
            facts.clear()

        if args.file is None:
            facts |= {"version": kp.__version__, "instruction set": hardware.instruction_set}
            facts["threads"] = arguments.options().threads
            facts["OpenMP"] = "yes" if machine.HAS_OPENMP else "no, so searches use plain threads"
            return show()
        graph = read(args)
        facts |= {"nodes": len(graph), "edges": graph.number_of_edges(), **unwrap(graph).findings}
        if name := unwrap(graph).unread_weights:
            facts["weights"] = f"{name!r}, which --weight would read"
        show()
        for k in _INFO_KS:
            name = f"largest {k}-plex" + " (clique)" * (k == 1)
            facts[name] = largest_size(kp.maximum_k_plex, graph, k, args.jobs, args.time_limit)
            show()


def estimate(args: argparse.Namespace) -> None:
    options = {"seed": args.seed, "n_jobs": args.jobs, "time_limit": args.time_limit}
    count, stderr = kp.estimate_maximal_k_plexes(read(args), args.k, args.min_size, **options)
    print(f"{count:.0f}" if not stderr and count < 2**53 else f"{count:.3g}")
    if stderr:
        say("note", f"this is an estimate, with a standard error of {stderr:.2g}")
    elif not count:
        say("note", "none was found, though a sample can miss a few: `count` is exact")


def _groups(args: argparse.Namespace, graph: kp.CSRGraph) -> Any:
    if args.groups is None:
        return kp.overlapping_communities(graph, n_jobs=args.jobs, time_limit=args.time_limit)
    return read_groups(args.groups, graph)


def _check_files(args: argparse.Namespace) -> None:
    if args.file == args.groups == "-":
        raise ValueError("the graph and the groups cannot both come from standard input")
    refuse_to_replace(args.output, args.file, "the graph")
    refuse_to_replace(args.output, args.groups, "the groups")


def describe(args: argparse.Namespace) -> None:
    _check_files(args)
    graph = read(args)
    weight = None if unwrap(graph).weights is None else "weight"
    top = graph.top_nodes
    table = kp.describe_groups(
        graph, _groups(args, graph), weight=weight, scores=True, top_nodes=top
    )
    names = [row.pop("name", number) for number, row in enumerate(table, 1)]
    columns = ["size", "edges", "density", "k", "conductance", "score", "mean_weight"]
    columns += [] if top is None else ["top_size", "bottom_size"]
    with output(args.output) as out:
        out.write(",".join(["group", *columns, "within", "members\n"]).encode())
        for name, row in zip(names, table, strict=True):
            figures = (row[column] for column in columns)
            cells = [
                "" if math.isnan(x) else x if type(x) is int else float(f"{x:.4g}") for x in figures
            ]
            within = "" if row["within"] is None else names[row["within"]]
            members = lines([row["members"]], as_json=False).decode().removesuffix("\n")
            out.write(b",".join(map(cell, [name, *cells, within, members])) + b"\n")


def draw(args: argparse.Namespace) -> None:
    _check_files(args)
    if (suffix := Path(args.output).suffix.lower()) not in _PICTURES:
        raise ValueError(
            f"--output must end in one of {', '.join(_PICTURES)}, unlike {args.output}"
        )
    graph = read(args)
    groups = _groups(args, graph)
    with output(args.output) as out:
        if suffix == ".html":
            out.write(kp.explore_groups(graph, groups).to_html().encode())
            return
        # No window is needed, and there may be no screen.
        os.environ["MPLBACKEND"] = "agg"
        figure: Any = kp.draw_k_plexes(graph, groups).figure
        from matplotlib import pyplot

        with pyplot.rc_context({"svg.fonttype": "none"}):  # so that labels stay text
            figure.savefig(out, format=suffix[1:], dpi=150)
        pyplot.close(figure)
