"""Translates the kernels with Cython, and keeps every generated file and module in build/cache.

A file is kept under a digest of what went into it. File dates would not do, as pip installs Cython
afresh, and builds in a new folder, every time.
"""

import functools
import hashlib
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import Cython
from setuptools import Extension
from setuptools.errors import CompileError

from tools.settings import SANITIZE

CACHE = Path("build/cache")
DIRECTIVES = {
    "boundscheck": SANITIZE,
    "initializedcheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
    "freethreading_compatible": True,
}
# The memoryview runtime is compiled once, not into every module.
RUNTIME = "nx_kplex._kernels.cython_runtime"
CYTHON = """
import json, sys
from Cython.Compiler import Main
for sys.argv in map(json.loads, sys.stdin):
    Main.main(command_line=1)"""


def dotted(source: Path) -> str:
    return ".".join(source.with_suffix("").parts)


@functools.cache
def used_by(source: Path) -> set[Path]:
    """A file and all of ours that it cimports or includes, at any depth."""
    names = re.findall(r'from (nx_kplex\S+) cimport|"(nx_kplex/\S+\.h)"', source.read_text("utf-8"))
    direct = {Path(header or module.replace(".", "/") + ".pxd") for module, header in names}
    if source.suffix == ".pyx" and source.with_suffix(".pxd").exists():
        direct.add(source.with_suffix(".pxd"))
    return {source}.union(*map(used_by, direct))


def cached_path(name: str, suffix: str, sources: list[str], *settings: object) -> Path:
    digest = hashlib.sha256(repr((name, Cython.__version__, DIRECTIVES, settings)).encode())
    for path in sorted(set().union(*(used_by(Path(source)) for source in sources))):
        digest.update(path.read_bytes())
    return CACHE / digest.hexdigest()[:16] / (name.rpartition(".")[2] + suffix)


def translated(module: Extension) -> Path:
    name = dotted(Path(module.sources[0])) if module.sources else RUNTIME
    return cached_path(name, ".cpp" if module.language == "c++" else ".c", module.sources)


def translate(modules: list[Extension]) -> None:
    """In one process, as Cython's start takes longer than a module."""
    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        commands = []
        for module in modules:
            partial = str(Path(folder, translated(module).name))
            command = ["cython", "-3", *(f"-X{name}={value}" for name, value in DIRECTIVES.items())]
            if module.sources:
                command += ["--cplus"] * (module.language == "c++")
                commands.append([*command, "--shared", RUNTIME, "-o", partial, *module.sources])
            else:
                commands.append([*command, "--generate-shared", partial])
        lines = "".join(json.dumps(command) + "\n" for command in commands)
        if subprocess.run([sys.executable, "-c", CYTHON], input=lines, text=True).returncode:
            raise CompileError("Cython could not translate the kernels")
        for target in map(translated, modules):
            target.parent.mkdir(exist_ok=True)
            Path(folder, target.name).replace(target)
