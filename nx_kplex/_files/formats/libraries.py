"""For the formats that an optional library reads."""

from __future__ import annotations

import contextlib
import importlib
import warnings
from collections.abc import Iterator
from typing import Any

from nx_kplex._files.source import Source


def optional_library(module: str, what: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise ImportError(f"reading {what} needs {package}: pip install {package}") from None


@contextlib.contextmanager
def damage_named(what: str, source: Source) -> Iterator[None]:
    """The libraries fail on damaged files in many ways, and warn of parts that are not needed."""
    source.stream.seek(0)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (MemoryError, TimeoutError):
        raise
    except Exception as error:
        raise ValueError(f"not valid {what}: {error or type(error).__name__}") from error
