"""Bicliques and k-biplexes: dense groups in graphs that have two kinds of node."""
