"""Cliques: maximal, of one size, largest and heaviest, with NetworkX's functions for them."""
