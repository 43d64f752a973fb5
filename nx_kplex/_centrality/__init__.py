"""NetworkX's centralities that rest on shortest paths: betweenness and closeness."""
