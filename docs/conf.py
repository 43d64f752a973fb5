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
# The tests check that the saved output is today's.
nb_execution_mode = "off"
html_theme = "pydata_sphinx_theme"
html_title = project
html_theme_options = {"header_links_before_dropdown": 5, "navbar_align": "left"}
html_show_copyright = False
html_show_sourcelink = False
