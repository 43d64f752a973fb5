"""Quasi-cliques, which are found as k-plexes with one k for each range of sizes."""
