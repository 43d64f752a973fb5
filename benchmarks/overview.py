"""Writes the chart and the table that lead the benchmarks, from the figures in docs/benchmarks."""

import re

import matplotlib.pyplot as plt
from common import DOCS, block_pattern, write_block

# What was timed, the peer, the section, and how its summary starts.
LINES = [
    (
        "Maximal k-plexes, counted with AVX2",
        "PlexEnum",
        "maximal_plexes.headline",
        "Counting with avx2",
    ),
    ("`list()` of millions of them", "PlexEnum's count", "maximal_plexes.lists", "Against Plex"),
    ("Maximal k-plexes, counted, other rows", "PlexEnum", "maximal_plexes.other_rows", "All"),
    (
        "Maximal k-plexes, counted, real web and co-authorship graphs",
        "PlexEnum",
        "twins.large",
        "Against Plex",
    ),
    ("Maximum k-plex, k under 10, sparse graphs", "kPEX or U-MkP", "maximum_plex.small_k", "All"),
    ("Maximum k-plex, k from 10", "kPEX or U-MkP", "maximum_plex.large_k", "All"),
    ("Maximum k-plex, DIMACS graphs", "kPEX or U-MkP", "maximum_plex.dimacs", "All"),
    ("Maximum clique, dense graphs", "MoMC", "maximum_plex.cliques", "Against MoMC"),
    ("Maximum clique, sparse graphs", "MC-BRB", "maximum_plex.cliques", "Against MC-BRB"),
    ("Maximum quasi-clique", "IterQC", "maximum_plex.quasi_cliques", "Against"),
    ("Maximum independent set", "SciPy's milp", "independent_sets.against_milp", "Against"),
    ("k-cliques, counted", "EBBkC or PivotScale", "k_cliques.counting", "Counting"),
    ("Maximal quasi-cliques, listed", "FastQC", "quasi_cliques.rows", "All"),
    ("Maximal bicliques, counted", "AdaMBE", "two_mode.bicliques", "Against"),
    ("Maximal k-biplexes, counted", "BPPivot", "two_mode.biplexes", "Against"),
    ("`nx.find_cliques`, listed", "NetworkX", "networkx_functions.functions", "`find_cliques`"),
    ("`louvain_communities`, the same partition", "NetworkX", "pipelines.louvain", "Against Net"),
    ("Weighted or directed clustering", "NetworkX", "pipelines.clustering", "All"),
    ("Betweenness and closeness", "igraph", "notebooks.centrality", "Against igraph"),
    ("Greedy modularity", "igraph", "notebooks.greedy_modularity", "Against igraph"),
    (
        "The dispatched calls of ten public notebooks",
        "NetworkX",
        "notebooks.calls_of_notebooks",
        "Dispatched",
    ),
    (
        "Those notebooks' calls with `spring_layout`, which no backend helps",
        "NetworkX",
        "notebooks.calls_of_notebooks",
        "With `spring",
    ),
]
# The README has the lines that a user decides by.
IN_README = {
    ("maximal_plexes.headline", "Counting with avx2"),
    ("maximal_plexes.lists", "Against Plex"),
    ("twins.large", "Against Plex"),
    ("maximum_plex.small_k", "All"),
    ("two_mode.bicliques", "Against"),
    ("notebooks.centrality", "Against igraph"),
    ("notebooks.calls_of_notebooks", "Dispatched"),
    ("notebooks.calls_of_notebooks", "With `spring"),
}


def figures(section: str, start: str) -> tuple[int, float, float]:
    pages = "".join(page.read_text("utf-8") for page in DOCS.glob("benchmarks/*.md"))
    summary = rf"(?m)^{start}.*, (\d+) rows: (\S+)x in (?:geometric mean|total), worst (\S+)x"
    if not (found := re.search(summary, block_pattern(section).findall(pages)[0])):
        raise SystemExit(f"run {section} with --write first")
    return int(found[1]), float(found[2]), float(found[3])


def table(rows: list[tuple[str, str, int, float, float]]) -> str:
    head = "| What was timed | Against | Rows | Mean | Worst row |\n" + "| --- " * 5 + "|\n"
    return head + "".join("| {} | {} | {} | {:.3g}x | {:.3g}x |\n".format(*row) for row in rows)


def main() -> None:
    rows = [(what, peer, *figures(section, start)) for what, peer, section, start in LINES]
    chosen = [row for row, line in zip(rows, LINES, strict=True) if line[2:] in IN_README]
    write_block("overview", table(rows), [DOCS / "benchmarks.md"])
    write_block("overview", table(chosen), [DOCS.parent / "README.md"])

    labels = [f"{what.replace('`', '')}\nagainst {peer}" for what, peer, *_ in rows]
    *_, means, worst = zip(*rows, strict=True)
    figure, ax = plt.subplots(figsize=(9, 9.5), layout="constrained")
    ax.axvline(1, color="#555555", lw=1)
    ax.hlines(labels, worst, means, color="#BBBBBB", lw=2)
    ax.plot(means, labels, "o", color="#0072B2", label="geometric mean")
    ax.plot(worst, labels, "o", color="#D55E00", mfc="white", label="worst row")
    ax.set(xscale="log", xlabel="times as fast as the peer, on one thread")
    ax.xaxis.set_major_formatter("{x:g}x")
    ax.tick_params(axis="y", labelsize=8.5, length=0)
    ax.invert_yaxis()
    ax.spines[["top", "right", "left"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(DOCS / "speed.png", dpi=110)


if __name__ == "__main__":
    main()
