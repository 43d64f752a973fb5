"""Reads the graph, searches it and writes the answer."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import nx_kplex as kp
from nx_kplex._api import arguments
from nx_kplex._cli.messages import say
from nx_kplex._cli.parser import ONE_GROUP
from nx_kplex._engine import hardware
from nx_kplex._files.containers import StandardInput
from nx_kplex._files.wording import AS_OPTIONS
from nx_kplex._graph.csr import unwrap
from nx_kplex._kernels.support import machine
from nx_kplex._output.destination import destination, is_device
from nx_kplex._output.parquet import require_pyarrow
from nx_kplex._output.write import format_of, write_to

_NO_STRUCTURE = (
    "no communities: no group is denser than those that arise by chance in a random graph with the "
    "same degrees. --scale coarse divides the graph all the same"
)


def info() -> None:
    print(f"version: {kp.__version__}")
    print(f"instruction set: {hardware.instruction_set}")
    print(f"threads: {arguments.options().threads}")
    print(f"OpenMP: {'yes' if machine.HAS_OPENMP else 'no, so searches use plain threads'}")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: pip install distributed") from None
    # An empty address would make Dask start a cluster of its own.
    if not address.strip():
        raise ValueError("--scheduler needs an address")
    return Client(address, set_as_default=False)


def _read(args: argparse.Namespace) -> kp.CSRGraph:
    path = StandardInput() if args.file == "-" else args.file
    wording = AS_OPTIONS.set(True)
    try:
        graph = kp.read_graph(
            path,
            format=args.input_format,
            encoding=args.encoding,
            delimiter=args.delimiter,
            header=args.header,
            columns=args.columns,
            comments=args.comments,
            nodetype={"int": int, "str": str, None: None}[args.nodetype],
            weight=args.weight,
            min_weight=args.min_weight,
            sheet=args.sheet,
        )
    finally:
        AS_OPTIONS.reset(wording)
    if not graph.number_of_edges():
        which = "" if args.min_weight is None else f" that weigh {args.min_weight:g} or more"
        say(
            "warning",
            f"{os.fspath(path)} has no edges{which}"
            if len(graph)
            else f"{os.fspath(path)} is empty",
        )
    return graph


def _count(args: argparse.Namespace, graph: kp.CSRGraph, **options: Any) -> int:
    if args.command == "cliques":
        return kp.count_k_cliques(graph, args.k, **options)
    return kp.count_maximal_k_plexes(graph, args.k, args.min_size, **options)


def _groups(args: argparse.Namespace, graph: kp.CSRGraph, **options: Any) -> Iterable[Any]:
    if args.command in ONE_GROUP:
        if args.command == "independent-set":
            best = kp.maximum_independent_set(graph, **options)
        elif args.gamma is None:
            best = kp.maximum_k_plex(graph, args.k, **options)
        else:
            best = kp.maximum_quasi_clique(graph, args.gamma, **options)
        return [best] if len(best) >= (args.min_size or 1) else []
    if args.command == "groups":
        if name := unwrap(graph).unread_weights:
            advice = shlex.join(["--weight", name])
            say("note", f"the file's weights are ignored: pass {advice} to use them")
        found = kp.overlapping_communities(graph, args.k, scale=args.scale, **options)
        if not found and args.scale == "fine" and graph.number_of_edges():
            say("note", _NO_STRUCTURE)
        return [group for group in found if len(group) >= (args.min_size or 1)]
    if args.command == "quasi-cliques":
        return kp.maximal_quasi_cliques(graph, args.gamma, args.min_size, **options)
    if args.command == "communities":
        return kp.k_plex_communities(graph, args.k, args.min_size, **options)
    if args.command == "cliques":
        return kp.k_cliques(graph, args.k, **options)
    return kp.maximal_k_plexes(graph, args.k, args.min_size, **options)


def _same_file(first: str | None, second: str | None) -> bool:
    if not first or not second or is_device(Path(first)):
        return False
    both = os.path.exists(first) and os.path.exists(second)
    return (
        os.path.samefile(first, second) if both else Path(first).resolve() == Path(second).resolve()
    )


def _refuse_clashes(args: argparse.Namespace, lists: bool) -> None:
    if args.count and args.limit is not None:
        raise ValueError("--limit does not go with counting: the count would be wrong")
    if args.output != "-" and _same_file(args.output, args.file):
        raise ValueError(f"--output would replace the graph, {args.file}")
    if args.checkpoint is None:
        return
    if _same_file(args.output, args.checkpoint):
        raise ValueError("--output and --checkpoint must be two files")
    if lists and (args.output in (None, "-") or args.limit is not None):
        raise ValueError("to list groups with --checkpoint, give --output and no --limit")
    if getattr(args, "gamma", None) is not None:
        raise ValueError("--checkpoint does not go with --gamma")


@contextlib.contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    if sys.stdout is None:
        raise OSError("standard output is closed")
    sys.stdout.flush()
    if hasattr(sys.stdout, "buffer"):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    else:
        held = io.BytesIO()
        yield held
        sys.stdout.write(held.getvalue().decode())


def _search(args: argparse.Namespace) -> None:
    lists = args.command in ("list", "cliques") and not args.count
    _refuse_clashes(args, lists)
    path = None if args.output in (None, "-") else arguments.path("--output", args.output)
    args.format = format_of(Path() if args.count else path or Path(), args.format, "--format")
    if args.format == "parquet" and not args.count:
        require_pyarrow()
    with contextlib.ExitStack() as stack:
        resumable = lists and args.checkpoint is not None
        if not resumable:
            out = stack.enter_context(destination(path) if path else _standard_output())
        # A bar would garble groups that are printed to the same terminal.
        prints_as_it_goes = (
            not (resumable or args.count or args.command in (*ONE_GROUP, "groups")) and out.isatty()
        )
        on_terminal = sys.stderr is not None and sys.stderr.isatty()
        options = {"n_jobs": args.jobs, "progress": on_terminal and not prints_as_it_goes}
        for name in ("time_limit", "checkpoint"):
            if getattr(args, name) is not None:
                options[name] = getattr(args, name)
        if args.scheduler is not None:
            options["client"] = stack.enter_context(_connect(args.scheduler))
        graph = _read(args)
        if resumable and path:
            checkpoint = options.pop("checkpoint")
            groups = _groups(args, graph, **options)
            kp.write_groups(groups, path, format=args.format, checkpoint=checkpoint)
            return
        if args.count:
            sys.set_int_max_str_digits(0)
            out.write(b"%d\n" % _count(args, graph, **options))
            return
        groups = _groups(args, graph, **options)
        stack.callback(getattr(groups, "close", lambda: None))
        limit = sys.maxsize if args.limit is None else min(args.limit, sys.maxsize)
        written = write_to(out, groups, args.format, unwrap(graph).some_label(), limit)
    if written == args.limit and args.command not in ONE_GROUP:
        say("note", f"stopped at --limit {args.limit}, so there may be more")


def search(args: argparse.Namespace) -> None:
    try:
        _search(args)
    except kp.SearchTimeout as error:
        if len(error.best) < (args.min_size or 0):
            raise TimeoutError(f"{error}. It is smaller than -q, so it is not printed") from None
        # Not to --output, where it could be taken for the answer.
        with contextlib.suppress(OSError), _standard_output() as out:
            write_to(out, [error.best], "text" if args.format == "parquet" else args.format, None)
        raise TimeoutError(f"{error}. The group printed is not proven to be the largest") from None
