"""A module for each file format, with a function from a `Source` to `Edges`."""
