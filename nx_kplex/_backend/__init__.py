"""The entry points that NetworkX loads. Each function is declared beside its own code."""
