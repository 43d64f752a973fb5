"""The plumbing of the public functions: checking arguments, dispatch, shared parts of docstrings,
the forms in which groups are taken, and the decorator that declares a NetworkX function.
"""
