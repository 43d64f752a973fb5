"""Sphinx settings. Build with `sphinx-build docs docs/_build`."""

import nx_kplex

project = "nx-kplex"
release = nx_kplex.__version__
extensions = ["sphinx.ext.autodoc", "numpydoc", "myst_nb"]
exclude_patterns = ["_build"]
default_role = "code"
autodoc_typehints = "none"
numpydoc_show_class_members = False
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
