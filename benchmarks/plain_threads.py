"""Plain threads against OpenMP. `--plain` names a folder built with NX_KPLEX_OPENMP=0."""

import statistics
from argparse import Namespace

from builds import Build
from common import heading, require, row, run_sections, summary

# From some milliseconds to a second.
ROWS = [
    ("jazz", 2, 12),
    ("as-caida", 2, 12),
    ("wiki-vote", 2, 20),
    ("as-caida", 3, 12),
    ("jazz", 4, 12),
    ("soc-epinions", 2, 20),
    ("email-euall", 3, 12),
]


def two_threads(args: Namespace) -> None:
    costs = []
    heading("Graph (k, min_size)", "OpenMP, s", "Plain / OpenMP")
    with Build() as openmp, Build(folder=args.plain) as plain:
        for case in ROWS:
            pairs = [[build.timed("count", case, 2) for build in (openmp, plain)] for _ in range(9)]
            require(len({timing.answer for pair in pairs for timing in pair}), 1, case)
            costs.append(statistics.median(ours.seconds / usual.seconds for usual, ours in pairs))
            row(case, statistics.median(usual.seconds for usual, _ in pairs), costs[-1])
    summary("Plain / OpenMP", costs, max)


if __name__ == "__main__":
    run_sections(__doc__, [two_threads], ["plain"])
