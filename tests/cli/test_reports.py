"""From a file to a short list, a table and a picture, with the command alone."""

import csv
import io
from pathlib import Path

import networkx as nx
import pytest

import nx_kplex as kp
from nx_kplex._cli.main import main

pytestmark = [pytest.mark.no_sanitizer, pytest.mark.usefixtures("in_a_folder")]


@pytest.fixture
def run(capsys, in_a_folder):
    G = nx.relabel_nodes(nx.karate_club_graph(), {0: "Mr Hi", 1: '=a"b', 2: "<b>$x$"})
    with open("g.csv", "w", newline="") as file:
        csv.writer(file).writerows([("source", "target"), *G.edges])

    def command(line, status=0):
        assert main(line.split() if isinstance(line, str) else line) == status
        return capsys.readouterr()

    return command


def test_info(run):
    facts = dict(line.split(": ") for line in run("info g.csv").out.splitlines())
    expected = {"nodes": "34", "edges": "78", "format": "edgelist", "delimiter": "','"}
    assert (
        facts.items()
        >= (expected | {"largest 1-plex (clique)": "5", "largest 2-plex": "6"}).items()
    )
    nx.write_edgelist(nx.gnp_random_graph(200, 0.9, seed=1), "hard.txt", data=False)
    assert " to " in run("info hard.txt --time-limit 0").out.splitlines()[-1]


def test_estimate(run):
    assert run("estimate g.csv -k 2 -q 4") == ("114\n", "")
    nx.write_edgelist(nx.complete_multipartite_graph(*[3] * 20), "many.txt", data=False)
    out, err = run("estimate many.txt -k 1 --seed 1")
    assert (0.5 < float(out) / 3**20 < 2, "this is an estimate" in err) == (True, True)


@pytest.mark.parametrize("format", ["text", "csv", "jsonl", "parquet"])
def test_describe_reads_what_diverse_wrote(run, format):
    if format == "parquet":
        pytest.importorskip("pyarrow")
    run(f"diverse g.csv -k 2 -q 4 --format {format} -o top.gz")
    rows = list(csv.DictReader(io.StringIO(run("describe g.csv top.gz").out)))
    graph = kp.read_graph("g.csv")
    expected = kp.describe_groups(graph, kp.diverse_k_plexes(graph, 2, 4))
    assert [(int(r["size"]), int(r["edges"])) for r in rows] == [
        (r["size"], r["edges"]) for r in expected
    ]
    assert '"Mr Hi"' in rows[0]["members"]


@pytest.mark.parametrize(
    ("suffix", "mark"), [("png", b"PNG"), ("svg", b">Mr Hi<"), ("html", b"Mr Hi")]
)
def test_draw(run, suffix, mark):
    pytest.importorskip("plotly" if suffix == "html" else "textalloc")
    run(f"draw g.csv -o groups.{suffix}")
    assert mark in Path(f"groups.{suffix}").read_bytes()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("draw g.csv -o picture.txt", "must end in one of .png"),
        ("describe g.csv groups", "groups has the node 'Nobody'"),
        ("describe g.csv groups -o groups", "would replace the groups"),
        ("describe - -", "cannot both"),
        ("list g.csv -k 2 --any-of 3 Nobody", "--any-of has the node 'Nobody'"),
    ],
)
def test_errors(run, line, message):
    Path("groups").write_text("3 Nobody\n")
    assert message in run(line, 1).err


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("list g.csv -k 2 -q 50", "largest 2-plex is 6"),
        ("count g.csv -k 2 -q 50", "largest 2-plex is 6"),
        ("diverse g.csv -k 2 -q 50", "largest 2-plex is 6"),
        ("communities g.csv -k 2 -q 50", "largest 2-plex is 6"),
        ("cliques g.csv -k 9", "largest clique is 5"),
        ("quasi-cliques g.csv --gamma 0.9 -q 50", "largest quasi-clique is 5"),
        ("maximum g.csv -k 2 -q 50", "largest is 6"),
    ],
)
def test_an_empty_result_says_how_large_the_groups_are(run, line, note):
    out, err = run(line)
    assert (out in ("", "0\n"), note in err) == (True, True)


def test_options_reach_the_searches(run):
    graph = kp.read_graph("g.csv")
    expected = kp.count_maximal_k_plexes(graph, 2, any_of=["Mr Hi", "33"])
    assert run(["count", "g.csv", "-k", "2", "--any-of", "Mr Hi", "33"]).out == f"{expected}\n"
    found = run("groups g.csv --scale coarse --order score --max-size 8 --format jsonl").out
    assert found.count("\n") == len(kp.overlapping_communities(graph, scale="coarse", max_size=8))
    Path("arcs.txt").write_text("1 2\n2 1\n2 3\n")
    assert run("cliques arcs.txt -k 2 --reciprocal").out == "1 2\n"
