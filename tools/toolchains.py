"""The compilers: the system's GCC or Clang, and Zig's Clang for Windows and for cross builds."""

import contextlib
import importlib.util
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension
from setuptools.errors import CompileError, LinkError

from tools.cache import translated
from tools.settings import PLATFORM, TARGET_PYTHON

ZIG_TARGETS = {"win-amd64": "x86_64-windows-gnu", "macosx-11.0-arm64": "aarch64-macos.11.0"}
NEEDED = """
#include <stdint.h>
typedef uint8_t Bytes __attribute__((vector_size(16)));
int main() { if constexpr (sizeof(void *) > 0) return __builtin_ctzll(sizeof(Bytes)); }"""
HEADERS = """
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif
"""
OPENMP = "#include <omp.h>\nint main(void) { return omp_pause_resource_all(omp_pause_soft); }"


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
