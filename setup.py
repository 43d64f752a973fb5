"""Compiles the kernels: each search once per instruction set and bitset width."""

import os
import platform
import sysconfig
import tempfile
import warnings
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

KERNELS = Path("nx_kplex/_kernels")
PLEX_SEARCHES = ["maximal_plexes", "maximum_plex"]
CLIQUE_SEARCHES = ["maximal_cliques", "heaviest_clique", "clique_listing", "clique_counting"]
SEARCHES = PLEX_SEARCHES + CLIQUE_SEARCHES
WORDS = [1, 2, 4, 0]
AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX512 = ["-mavx512f", "-mavx512bw", "-mavx512vl", "-mavx512dq"]
INSTRUCTION_SETS = {
    "portable": [],
    "avx2": AVX2,
    "avx512": [*AVX2, *AVX512, "-mprefer-vector-width=256", "-mtune=skylake-avx512"],
}
USES_OPENMP = ["nx_kplex._kernels.rounds", "nx_kplex._kernels.machine"]

SANITIZE = os.environ.get("NX_KPLEX_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
GENERATED = Path("build", "sanitized" if SANITIZE else "generated")
OPTIMIZE = not SANITIZE and os.environ.get("NX_KPLEX_OPTIMIZE") != "0"
FLAGS = ["-O2" if OPTIMIZE else "-O0", "-g1" if SANITIZE else "-g0", "-fno-wrapv", *SANITIZERS]
HEADERS = [str(path) for path in sorted(KERNELS.glob("*.h"))]


def instruction_sets(search: str) -> list[str]:
    is_x86 = sysconfig.get_platform().endswith("x86_64") and platform.machine() == "x86_64"
    names = list(INSTRUCTION_SETS) if is_x86 else ["portable"]
    if chosen := os.environ.get("NX_KPLEX_BUILD_ISAS"):
        names = chosen.split(",")
    if search in CLIQUE_SEARCHES:
        # These use no vectors, so AVX-512 has nothing to add.
        return sorted({name.replace("avx512", "avx2") for name in names})
    return names


def extension(name: str, source: Path, flags: list[str], **options: object) -> Extension:
    return Extension(
        f"nx_kplex._kernels.{name}",
        [str(source)],
        include_dirs=[str(KERNELS)],
        extra_compile_args=[*FLAGS, "-fvisibility=hidden", *flags],
        extra_link_args=list(SANITIZERS),
        **options,
    )


def variant(search: str, translated: str, isa: str, words: int) -> Extension:
    """One translation by Cython serves all variants: a wrapper sets the width and the name."""
    name = f"{search}_{isa}_{words}"
    wrapper = GENERATED / f"{name}.cpp"
    lines = [f"#define KP_WORDS {words}", f"#define PyInit_{search} PyInit_{name}"]
    if words and OPTIMIZE:
        # Sets stay in registers only if the helpers that take them are really inlined.
        lines.append("#define CYTHON_INLINE inline __attribute__((always_inline))")
    lines.append(f'#include "{Path(os.path.relpath(translated, GENERATED)).as_posix()}"\n')
    if not wrapper.exists() or wrapper.read_text() != "\n".join(lines):
        wrapper.write_text("\n".join(lines))
    flags = ["-std=c++17", "-fno-exceptions", "-Wno-maybe-uninitialized", *INSTRUCTION_SETS[isa]]
    if OPTIMIZE:
        flags.append("-ftree-vectorize")
    return extension(f"builds.{name}", wrapper, flags, depends=[translated, *HEADERS])


def extensions() -> list[Extension]:
    sources = [
        extension(path.stem, path, [], language="c++" if path.stem in SEARCHES else "c")
        for path in sorted(KERNELS.glob("*.pyx"))
    ]
    # The memoryview runtime is compiled once, not into every module.
    sources.append(extension("cython_runtime", GENERATED / "cython_runtime.c", []))
    GENERATED.mkdir(parents=True, exist_ok=True)
    translated = cythonize(
        sources,
        build_dir=str(GENERATED),
        nthreads=os.cpu_count() if platform.system() == "Linux" else 0,
        shared_utility_qualified_name="nx_kplex._kernels.cython_runtime",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "initializedcheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "binding": False,
            "auto_pickle": False,
        },
    )
    modules = []
    for module in translated:
        name = module.name.rpartition(".")[2]
        if name in SEARCHES:
            source, isas = module.sources[0], instruction_sets(name)
            modules += [variant(name, source, isa, words) for isa in isas for words in WORDS]
        else:
            modules.append(module)
    return modules


class BuildKernels(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def build_extensions(self) -> None:
        if self.openmp_works():
            for module in self.extensions:
                if module.name in USES_OPENMP:
                    module.extra_compile_args.append("-fopenmp")
                    module.extra_link_args.append("-fopenmp")
        else:
            warnings.warn("building without OpenMP: searches will use one thread", stacklevel=1)
        super().build_extensions()

    def openmp_works(self) -> bool:
        if os.environ.get("NX_KPLEX_OPENMP") == "0":
            return False
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(
                "#include <omp.h>\nint main() { return omp_pause_resource_all(omp_pause_soft); }\n"
            )
            flags = {"output_dir": folder, "extra_postargs": ["-fopenmp"]}
            try:
                objects = self.compiler.compile([str(source)], **flags)
                self.compiler.link_executable(objects, "probe", **flags)
            except (CompileError, LinkError):
                return False
        return True


if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
