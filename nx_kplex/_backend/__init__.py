"""NetworkX's side of the package."""
