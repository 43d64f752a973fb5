"""Communities: by growing k-plexes, percolation or NetworkX's methods, and tables of them."""
