"""Whatever a release took, this one takes too, and gives the same unless that was wrong."""

import json
import warnings

import pytest
from releases import STORED, outcome

import nx_kplex as kp

pytestmark = pytest.mark.no_sanitizer

CASES = json.loads(STORED.read_text("utf-8"))


@pytest.mark.parametrize(
    "case", CASES, ids=lambda c: c.get("file") or c.get("call") or c["command"]
)
def test_the_result_of_each_release_stands(case):
    """`overruled` names the releases whose result does not stand, each with the reason."""
    standing = {
        result
        for release, result in case["gave"].items()
        if result is not None and release not in case.get("overruled", {})
    }
    assert (standing or {None}) == {outcome(case)}


@pytest.mark.parametrize("case", [c for c in CASES if c.get("clear")], ids=lambda c: c["file"])
def test_a_clear_file_gets_no_warning(case, tmp_path):
    (tmp_path / case["file"]).write_text(case["text"])
    with warnings.catch_warnings(action="error"):
        assert kp.read_graph(tmp_path / case["file"]).number_of_edges()


def test_each_input_has_been_run_with_this_release():
    assert all(kp.__version__ in case["gave"] for case in CASES)
