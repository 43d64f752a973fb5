"""The names under which NetworkX dispatches to our own functions."""

OWN_FUNCTIONS = (
    "count_k_cliques",
    "count_maximal_k_plexes",
    "estimate_maximal_k_plexes",
    "is_k_plex",
    "is_quasi_clique",
    "k_cliques",
    "k_plex_communities",
    "k_plex_membership",
    "k_plex_sizes",
    "largest_k_plexes",
    "maximal_k_plexes",
    "maximal_quasi_cliques",
    "maximum_k_plex",
)
# Dispatch names are global, and NetworkX may one day have functions with our names.
PREFIX = "kplex_"
