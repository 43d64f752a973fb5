import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import nx_kplex as kp

PACKAGE = Path(kp.__file__).parent


def test_an_unbuilt_checkout_says_what_to_run(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "nx_kplex", ignore=shutil.ignore_patterns("*.so"))
    command = [sys.executable, "-S", "-c", "import nx_kplex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "not built: run `pip install -e .`" in done.stderr.splitlines()[-1]


def test_only_the_documented_names_are_public():
    assert {name for name in vars(kp) if not name.startswith("_")} <= set(kp.__all__)
    assert all(path.name.startswith("_") or path.name == "py.typed" for path in PACKAGE.iterdir())
    reference = (Path(__file__).parents[1] / "docs" / "api.rst").read_text()
    assert [name for name in kp.__all__ if f":: {name}\n" not in reference] == []
    with pytest.raises(AttributeError, match="nothing"):
        kp.nothing  # noqa: B018
