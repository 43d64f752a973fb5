"""The instruction sets that the searches are compiled for, and the compiler's flags for each."""

import os

INSTRUCTION_FLAGS = {"portable": [], "avx2": ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]}


def _processors(platform: str) -> set[str]:
    """A Mac may build for the other processor or for both, and says so in ARCHFLAGS."""
    asked = set(os.environ.get("ARCHFLAGS", "").split()) & {"x86_64", "arm64"}
    if asked and platform.startswith("macosx"):
        return asked
    return {"x86_64", "arm64"} if platform.endswith("universal2") else {platform.split("-")[-1]}


def instruction_sets(platform: str) -> list[str]:
    if chosen := os.environ.get("NX_KPLEX_BUILD_ISAS"):
        return chosen.split(",")
    return list(INSTRUCTION_FLAGS) if _processors(platform) & {"x86_64", "amd64"} else ["portable"]


def instruction_flags(instruction_set: str, platform: str) -> list[str]:
    # A universal module for macOS is compiled for both processors, and the flags suit only one.
    prefix = ["-Xarch_x86_64"] * (len(_processors(platform)) > 1)
    return [word for flag in INSTRUCTION_FLAGS[instruction_set] for word in (*prefix, flag)]
