"""Running a search on a Dask cluster. No other package imports Dask for a search."""
