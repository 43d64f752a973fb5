"""Compiles the kernels: each search once per instruction set and bitset width.

Every generated file and module is kept in build/cache under a digest of what went into it. File
dates would not do, as pip installs Cython afresh, and builds in a new folder, every time.
"""

import contextlib
import functools
import hashlib
import importlib.util
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import Cython
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError, LinkError

KERNELS = Path("nx_kplex/_kernels")
CACHE = Path("build/cache")
BUILDS = runpy.run_path(str(KERNELS / "builds/__init__.py"))
# The memoryview runtime is compiled once, not into every module.
RUNTIME = "nx_kplex._kernels.cython_runtime"

PLATFORM = sysconfig.get_platform()
# For another system, the root of a Python of this version that was built for that system.
TARGET_PYTHON = os.environ.get("NX_KPLEX_TARGET_PYTHON")
ZIG_TARGETS = {"win-amd64": "x86_64-windows-gnu", "macosx-11.0-arm64": "aarch64-macos.11.0"}
NEEDED = """
#include <stdint.h>
typedef uint8_t Bytes __attribute__((vector_size(16)));
int main() { if constexpr (sizeof(void *) > 0) return __builtin_ctzll(sizeof(Bytes)); }"""
CYTHON = """
import json, sys
from Cython.Compiler import Main
for sys.argv in map(json.loads, sys.stdin):
    Main.main(command_line=1)"""
HEADERS = """
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif
"""
OPENMP = "#include <omp.h>\nint main(void) { return omp_pause_resource_all(omp_pause_soft); }"

AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX512 = ["-mavx512f", "-mavx512bw", "-mavx512vl", "-mavx512dq"]
INSTRUCTION_FLAGS = {
    "portable": [],
    "avx2": AVX2,
    "avx512": [*AVX2, *AVX512, "-mprefer-vector-width=256", "-mtune=skylake-avx512"],
}
SANITIZE = os.environ.get("NX_KPLEX_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if SANITIZE else []
OPTIMIZE = not SANITIZE and os.environ.get("NX_KPLEX_OPTIMIZE") != "0"
FLAGS = ["-O2" if OPTIMIZE else "-O0", "-g1" if SANITIZE else "-g0", "-fno-wrapv", *SANITIZERS]
FLAGS += ["-fvisibility=hidden", "-Wno-unused-function"]
DIRECTIVES = {
    "boundscheck": SANITIZE,
    "initializedcheck": SANITIZE,
    "wraparound": False,
    "cdivision": True,
    "binding": False,
    "auto_pickle": False,
    "freethreading_compatible": True,
}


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


def variants(source: Path) -> list[Extension]:
    """One translation by Cython serves all the builds of a search: macros set width and name."""
    # A Mac may build for the other processor, and says so in ARCHFLAGS.
    is_x86 = PLATFORM.endswith(("x86_64", "amd64")) and "arm64" not in os.getenv("ARCHFLAGS", "")
    names = BUILDS["INSTRUCTION_SETS"] if is_x86 else ["portable"]
    if chosen := os.environ.get("NX_KPLEX_BUILD_ISAS"):
        names = chosen.split(",")
    modules = {}
    for positions in BUILDS["widths"](source.stem):
        for name in (BUILDS["module_name"](source.stem, isa, positions) for isa in names):
            flags = ["-std=c++17", "-fno-exceptions", *INSTRUCTION_FLAGS[name.split("_")[-2]]]
            flags += ["-O3" if source.stem == "maximal_plexes" else "-ftree-vectorize"] * OPTIMIZE
            macros = [
                ("KP_WORDS", str((positions + 63) // 64)),
                ("KP_LANES", "32" if positions == 32 else "64"),
                (f"PyInit_{source.stem}", f"PyInit_{name.rpartition('.')[2]}"),
            ]
            if positions and OPTIMIZE:
                # Sets stay in registers only if the helpers that take them are really inlined.
                macros.append(("CYTHON_INLINE", "inline __attribute__((always_inline))"))
            options = {"language": "c++", "define_macros": macros}
            modules[name] = extension(name, [str(source)], flags, **options)
    return list(modules.values())


def task_code() -> str:
    """A digest of all that gives meaning to the tasks that a Dask client and its workers swap."""
    names = [*BUILDS["SEARCHES"], "rounds", "seed_builder", "ordered"]
    files = set().union(*(used_by(next(KERNELS.glob(f"*/{name}.pyx"))) for name in names))
    files |= {KERNELS / "builds/__init__.py", Path("nx_kplex/_types.py")}
    files |= {Path("nx_kplex/_engine/search.py"), *Path("nx_kplex/_cluster").glob("*.py")}
    # As text, so that the line ends of a checkout do not matter.
    texts = sorted(path.read_text("utf-8") for path in files)
    return f"0x{hashlib.sha256(''.join(texts).encode()).hexdigest()[:16]}ULL"


def extensions() -> list[Extension]:
    modules = [extension(RUNTIME, [], [])]
    for source in sorted(KERNELS.glob("*/*.pyx")):
        if source.stem in BUILDS["SEARCHES"]:
            modules += variants(source)
        else:
            macros = [("KP_TASK_CODE", task_code())] if source.stem == "task_code" else []
            # Communities hang on the last bit of a sum, which a fused multiply-add would change.
            flags = ["-ffp-contract=off"] if source.parent.name == "communities" else []
            modules.append(extension(dotted(source), [str(source)], flags, define_macros=macros))
    return modules


def uses_openmp(module: Extension) -> bool:
    return any(
        re.search(r"cython\.parallel|WITH_OPENMP", Path(source).read_text("utf-8"))
        for source in module.sources
    )


def compiled_as(module: Extension) -> tuple[str, ...]:
    return module.language or "c", *module.extra_compile_args


class SystemCompiler:
    """GCC or Clang, as setuptools has configured it."""

    def __init__(self, compiler) -> None:
        self.compiler = compiler
        if not (hasattr(compiler, "compiler_so") and self.accepts(NEEDED, "-std=c++17", "c++")):
            raise SystemExit(
                "nx-kplex needs GCC or Clang, with C++17. Install g++ (on Debian or Ubuntu: apt "
                "install g++; on macOS: xcode-select --install), or point CC and CXX at one."
            )
        version = subprocess.check_output([compiler.compiler_so[0], "--version"])
        self.identity = [version, compiler.compiler_so, compiler.linker_so, sys.version]
        self.identity.append(getattr(compiler, "compiler_so_cxx", None))
        self.has_openmp = os.getenv("NX_KPLEX_OPENMP") != "0" and self.accepts(OPENMP, "-fopenmp")
        self.is_gcc = b"clang" not in version
        # GCC cannot see that a set is written before it is read.
        self.flags = ["-Wno-maybe-uninitialized"] * self.is_gcc
        self.precompiled: dict[tuple[str, ...], list[str]] = {}

    def accepts(self, program: str, flag: str, language: str = "c") -> bool:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.cpp" if language == "c++" else "probe.c")
            source.write_text(program + "\n")
            flags = {"output_dir": folder, "extra_postargs": [flag]}
            try:
                objects = self.compiler.compile([str(source)], **flags)
                self.compiler.link_executable(objects, "probe", target_lang=language, **flags)
            except (CompileError, LinkError):
                return False
        return True

    def precompile(self, module: Extension, folder: str) -> None:
        """Parsing HEADERS takes GCC as long as compiling a small module, so it is done once."""
        header = Path(tempfile.mkdtemp(dir=folder), translated(module).name).resolve()
        header.write_text(HEADERS)
        with contextlib.suppress(CompileError):  # it only saves time
            (compiled,) = self.compiler.compile(
                [str(header)],
                output_dir=folder,
                extra_preargs=[f"-x{module.language or 'c'}-header"],
                extra_postargs=module.extra_compile_args,
            )
            Path(compiled).replace(f"{header}.gch")
            self.precompiled[compiled_as(module)] = ["-include", str(header)]

    def build(self, module: Extension, target: Path) -> None:
        objects = self.compiler.compile(
            [str(translated(module))],
            output_dir=str(target.parent),
            macros=module.define_macros,
            include_dirs=module.include_dirs,
            extra_preargs=self.precompiled.get(compiled_as(module)),
            extra_postargs=module.extra_compile_args,
        )
        self.compiler.link_shared_object(
            objects, str(target), extra_postargs=module.extra_link_args, target_lang=module.language
        )


class Zig:
    """The Clang that pip installs with `ziglang`, for Windows and for builds for another system.

    MSVC lacks the kernels' vector types, and GCC for Windows misaligns AVX values on the stack.
    """

    has_openmp = is_gcc = False

    def __init__(self) -> None:
        if PLATFORM not in ZIG_TARGETS:
            raise SystemExit(f"nx-kplex cannot be built for {PLATFORM}. Install an x86-64 Python.")
        if importlib.util.find_spec("ziglang") is None:
            raise SystemExit(
                "nx-kplex cannot be built with MSVC or MinGW: run `pip install ziglang`"
            )
        self.zig = [sys.executable, "-m", "ziglang"]
        root = Path(TARGET_PYTHON or sys.base_prefix)
        is_free = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))
        name = f"python{sys.version_info.major}.{sys.version_info.minor}{'t' * is_free}"
        self.flags = ["-DNDEBUG", "-fno-sanitize=undefined", "-fno-threadsafe-statics", "-w"]
        if PLATFORM.startswith("win"):
            self.flags += [f"-I{root / 'include'}", "-DMS_WIN64", *["-DPy_GIL_DISABLED"] * is_free]
            self.library = root / "libs" / f"{name.replace('.', '')}.lib"
        else:
            self.flags.append(f"-I{root / 'include' / name}")
            self.library = root / "lib" / f"lib{name}.dylib"
        self.identity = [subprocess.check_output([*self.zig, "version"]), PLATFORM, sys.version]

    def build(self, module: Extension, target: Path) -> None:
        flags = ["-I.", *(f"-D{name}={value}" for name, value in module.define_macros)]
        # Zig reads the hyphen in a processor's name as a feature to leave out.
        flags += [flag for flag in module.extra_compile_args if not flag.startswith("-mtune")]
        compiler = "c++" if module.language == "c++" else "cc"
        compiled = target.with_name("module.o")
        for driver, *words in [
            [compiler, *flags, "-c", translated(module), "-o", compiled],
            # As C, which spares Zig from building a C++ library that is not used.
            ["cc", "-shared", "-s", "-O2", compiled, self.library, "-o", target],
        ]:
            command = [*self.zig, driver, "-target", ZIG_TARGETS[PLATFORM], *words]
            if subprocess.run(command, check=False).returncode:
                raise CompileError(f"Zig could not build {module.name}")


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        uses_zig = TARGET_PYTHON or PLATFORM.startswith("win")
        self.toolchain = Zig() if uses_zig else SystemCompiler(self.compiler)
        for module in self.extensions:
            module.extra_compile_args += self.toolchain.flags
            if self.toolchain.has_openmp and uses_openmp(module):
                module.extra_compile_args.append("-fopenmp")
                module.extra_link_args.append("-fopenmp")
        stale = [module for module in self.extensions if not self.built(module).exists()]
        sources = {translated(module): module for module in stale}
        new = [module for path, module in sources.items() if not path.exists()]
        new.sort(key=lambda module: not module.sources)  # making the runtime changes Cython's state
        cores = self.parallel or os.cpu_count() or 1
        alike = Counter(map(compiled_as, stale if self.toolchain.is_gcc else []))
        shared = {compiled_as(m): m for m in stale if alike[compiled_as(m)] > 2}
        CACHE.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=CACHE) as folder, ThreadPoolExecutor(cores) as pool:
            list(pool.map(translate, [new[i::cores] for i in range(min(cores, len(new)))]))
            list(
                pool.map(lambda module: self.toolchain.precompile(module, folder), shared.values())
            )
            list(pool.map(self.compile, stale))
        for module in self.extensions:
            target = Path(self.get_ext_fullpath(module.name))
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)
            shutil.copy(self.built(module), target)

    def built(self, module: Extension) -> Path:
        settings = (module.extra_compile_args, module.extra_link_args, module.define_macros)
        suffix = Path(self.get_ext_filename(module.name)).suffix
        return cached_path(module.name, suffix, module.sources, self.toolchain.identity, settings)

    def compile(self, module: Extension) -> None:
        target = self.built(module)
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            self.toolchain.build(module, Path(folder, target.name))
            Path(folder, target.name).replace(target)


if __name__ == "__main__":
    setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
