"""k-plexes: listing, counting and estimating the maximal ones, and finding the largest."""
