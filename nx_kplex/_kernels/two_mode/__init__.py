"""The searches for maximal bicliques and k-biplexes."""
