"""Reads a command's graph, and opens its output."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import nx_kplex as kp
from nx_kplex._api import arguments
from nx_kplex._cli.messages import say
from nx_kplex._files.containers import StandardInput
from nx_kplex._files.wording import AS_OPTIONS
from nx_kplex._output.destination import destination, is_device


def read(args: argparse.Namespace) -> kp.CSRGraph:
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
            reciprocal=args.reciprocal,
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


def same_file(first: str | None, second: str | None) -> bool:
    if not first or not second or is_device(Path(first)):
        return False
    both = os.path.exists(first) and os.path.exists(second)
    return (
        os.path.samefile(first, second) if both else Path(first).resolve() == Path(second).resolve()
    )


def refuse_to_replace(output: str | None, path: str | None, what: str) -> None:
    if output != "-" and same_file(output, path):
        raise ValueError(f"--output would replace {what}, {path}")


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


def output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    if path is None or path == "-":
        return _standard_output()
    return destination(arguments.path("--output", path))
