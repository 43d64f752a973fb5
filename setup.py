"""Says what is compiled: each kernel once, and each search per instruction set and bitset width.

The cache and the compilers are in tools/.
"""

import sys
from pathlib import Path
from typing import Any

from setuptools import Extension, setup

# A build that pip starts does not have this folder on its path.
sys.path.insert(0, str(Path(__file__).parent))

from tools.cache import RUNTIME, dotted
from tools.command import BuildKernels
from tools.processors import instruction_flags, instruction_sets
from tools.searches import KERNELS, declared_builds, task_code
from tools.settings import OPTIMIZE, PLATFORM, SANITIZE

SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
FLAGS = ["-O2" if OPTIMIZE else "-O0", "-g1" if SANITIZE else "-g0", "-fno-wrapv", *SANITIZERS]
FLAGS += ["-fvisibility=hidden", "-Wno-unused-function"]
# In these folders a difference in floating-point rounding can move a node to another community, so
# the compiler may not fuse a multiplication with an addition.
EXACT_ROUNDING = ("communities", "paths")


def extension(name: str, sources: list[str], flags: list[str], **options: object) -> Extension:
    module = Extension(
        name,
        [],
        include_dirs=["."],
        extra_compile_args=[*FLAGS, *flags],
        extra_link_args=list(SANITIZERS),
        **options,
    )
    module.sources = sources
    return module


def variants(source: Path, builds: Any) -> list[Extension]:
    """One translation by Cython serves all the builds of a search: macros set width and name."""
    modules = []
    for instruction_set in instruction_sets(PLATFORM):
        for positions in builds.widths:
            name = builds.module_name(instruction_set, positions)
            flags = ["-std=c++17", "-fno-exceptions", *instruction_flags(instruction_set, PLATFORM)]
            flags += [builds.optimization] * OPTIMIZE
            macros = [
                ("KP_WORDS", str((positions + 63) // 64)),
                ("KP_LANES", "32" if positions == 32 else "64"),
                (f"PyInit_{source.stem}", f"PyInit_{name.rpartition('.')[2]}"),
            ]
            if positions and OPTIMIZE:
                # Sets stay in registers only if the helpers that take them are really inlined.
                macros.append(("CYTHON_INLINE", "inline __attribute__((always_inline))"))
            options = {"language": "c++", "define_macros": macros}
            modules.append(extension(name, [str(source)], flags, **options))
    return modules


def extensions() -> list[Extension]:
    modules, searches = [extension(RUNTIME, [], [])], declared_builds()
    for source in sorted(KERNELS.glob("*/*.pyx")):
        if source.stem in searches:
            modules += variants(source, searches[source.stem])
        else:
            macros = [("KP_TASK_CODE", task_code())] if source.stem == "task_code" else []
            flags = ["-ffp-contract=off"] * (source.parent.name in EXACT_ROUNDING)
            modules.append(extension(dotted(source), [str(source)], flags, define_macros=macros))
    return modules


if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
