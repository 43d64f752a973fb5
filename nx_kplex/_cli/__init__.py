"""The nx-kplex command."""
