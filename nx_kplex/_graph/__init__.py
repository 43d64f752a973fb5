"""`CSRGraph`, conversion to it, and the reductions that several problems use."""
