"""Running any search on this machine, with its deadline, progress bar and checkpoint.

A problem's package describes its search with a `Search` record and hands it to `run.running`.
Nothing here names a particular search.
"""
