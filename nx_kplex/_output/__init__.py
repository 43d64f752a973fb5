"""`write_groups`: writing groups as text, CSV, JSON Lines or Parquet."""
