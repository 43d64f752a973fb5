"""Writes groups, and keeps an output file whole."""

from __future__ import annotations

import contextlib
import functools
import io
import json
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from nx_kplex._types import Node


@functools.lru_cache(maxsize=1 << 16, typed=True)
def _as_json(label: Node) -> str:
    # JSON allows these raw, but many readers split lines on them.
    text = json.dumps(label, ensure_ascii=False, default=str)
    return re.sub("[\x85\u2028\u2029]", lambda match: f"\\u{ord(match[0]):04x}", text)


@functools.lru_cache(maxsize=1 << 16, typed=True)
def _as_text(label: Node) -> str:
    text = str(label)
    return text if re.fullmatch(r"""[^\s"'\\]+""", text) and text.isprintable() else _as_json(text)


def formatted(group: Iterable[Node], format: str) -> str:
    try:
        labels = sorted(group)
    except TypeError:
        labels = sorted(group, key=repr)
    if format == "jsonl":
        return "[" + ", ".join(map(_as_json, labels)) + "]\n"
    return " ".join(map(_as_text, labels)) + "\n"


@contextlib.contextmanager
def destination(path: str | None) -> Iterator[TextIO]:
    """Standard output, or a temporary file that takes the place of `path` if all goes well."""
    if path is None or path == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        yield sys.stdout
        sys.stdout.flush()
        return
    if path.startswith(("/dev/std", "/dev/fd/")) or (
        os.path.exists(path) and not os.path.isfile(path)
    ):
        # A device or a pipe cannot be replaced.
        with open(path, "a", encoding="utf-8") as device:
            yield device
        return
    target = Path(path).resolve()
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
    try:
        file = partial.open("x", encoding="utf-8")
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    try:
        with file:
            if target.exists():
                shutil.copymode(target, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
