"""`read_graph`: opening a file, recognising its format, and choosing between its readings."""
