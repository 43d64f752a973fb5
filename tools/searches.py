"""The searches that the package declares."""

import ast
import hashlib
import runpy
from pathlib import Path
from typing import Any

from tools.cache import used_by

KERNELS = Path("nx_kplex/_kernels")


def declared_builds() -> dict[str, Any]:
    """Each `Builds(...)` in the package, by its source. The package cannot be imported yet."""
    names = runpy.run_path(str(KERNELS / "builds/__init__.py"))
    calls = (
        node
        for path in Path("nx_kplex").glob("_*/*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Builds"
    )
    return {builds.source: builds for builds in (eval(ast.unparse(call), names) for call in calls)}


def task_code() -> str:
    """A digest of all that gives meaning to the tasks that a Dask client and its workers swap."""
    names = [*declared_builds(), "rounds", "seed_builder", "ordered"]
    files = set().union(*(used_by(next(KERNELS.glob(f"*/{name}.pyx"))) for name in names))
    files |= {KERNELS / "builds/__init__.py", Path("nx_kplex/_types.py")}
    files |= {Path("nx_kplex/_engine/search.py"), *Path("nx_kplex/_cluster").glob("*.py")}
    # As text, so that the line ends of a checkout do not matter.
    texts = sorted(path.read_text("utf-8") for path in files)
    return f"0x{hashlib.sha256(''.join(texts).encode()).hexdigest()[:16]}ULL"
