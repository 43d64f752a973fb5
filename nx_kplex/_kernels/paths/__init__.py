"""Shortest paths from many sources, for betweenness and closeness."""
