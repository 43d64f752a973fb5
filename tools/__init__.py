"""Scripts and modules that build the package. They are in the sdist, and not installed."""
