"""The instruction sets that are built for each platform."""

import importlib

import pytest
from support import TESTS

pytestmark = pytest.mark.no_sanitizer


@pytest.mark.parametrize(
    ("platform", "archflags", "first_flags"),
    [
        ("linux-x86_64", "", ["-mavx2", "-mbmi"]),
        ("win-amd64", "", ["-mavx2", "-mbmi"]),
        ("linux-aarch64", "", None),
        ("macosx-10.13-universal2", "", ["-Xarch_x86_64", "-mavx2"]),
        ("macosx-10.13-universal2", "-arch x86_64", ["-mavx2", "-mbmi"]),
        ("macosx-10.13-universal2", "-arch arm64", None),
        ("macosx-11.0-arm64", "-arch x86_64", ["-mavx2", "-mbmi"]),
    ],
)
def test_avx2_is_built_wherever_it_could_run(platform, archflags, first_flags, monkeypatch):
    monkeypatch.syspath_prepend(TESTS.parent)
    monkeypatch.setenv("ARCHFLAGS", archflags)
    monkeypatch.delenv("NX_KPLEX_BUILD_ISAS", raising=False)
    processors = importlib.import_module("tools.processors")
    assert ("avx2" in processors.instruction_sets(platform)) == bool(first_flags)
    assert not first_flags or processors.instruction_flags("avx2", platform)[:2] == first_flags
