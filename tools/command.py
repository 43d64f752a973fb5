"""The `build_ext` command, which compiles on all cores whatever the cache lacks."""

import os
import re
import shutil
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from tools.cache import CACHE, cached_path, translate, translated
from tools.settings import PLATFORM, TARGET_PYTHON
from tools.toolchains import SystemCompiler, Zig, compiled_as


def uses_openmp(module: Extension) -> bool:
    return any(
        re.search(r"cython\.parallel|WITH_OPENMP", Path(source).read_text("utf-8"))
        for source in module.sources
    )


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
