"""The public searches: each checks its arguments, plans a search and runs it."""
