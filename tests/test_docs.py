"""The examples in the docstrings and the manual print what they show."""

import doctest
import inspect
from pathlib import Path

import networkx as nx
import pytest

import nx_kplex as kp

ROOT = Path(__file__).parents[1]
OBJECTS = {name: getattr(kp, name) for name in kp.__all__}
OBJECTS |= {name: f for name, f in inspect.getmembers(kp.CSRGraph) if name.startswith("from_")}
TEXTS = {name: inspect.getdoc(value) for name, value in OBJECTS.items()}
TEXTS |= {
    page.name: page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


@pytest.mark.parametrize("name", sorted(name for name, text in TEXTS.items() if ">>>" in text))
def test_examples(name):
    text = TEXTS[name].replace("```", "\n```")
    examples = doctest.DocTestParser().get_doctest(text, {"nx": nx, "kp": kp}, name, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
