"""NetworkX's functions of triangles and clustering coefficients."""
