"""Cores and trusses: the subgraphs that are left when weak nodes or edges are removed."""
