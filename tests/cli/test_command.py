import io
import json
import os
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest
from stopping import STOPS, stop, stoppable
from support import endless_graph, same_sets

import nx_kplex as kp
from nx_kplex._cli.main import main

pytestmark = pytest.mark.system

COMMAND = [sys.executable, "-m", "nx_kplex"]
G = nx.karate_club_graph()


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *arguments: None)
    nx.write_edgelist(G, "g.txt", data=False)
    nx.write_edgelist(endless_graph(), "endless.txt", data=False)

    def call(line):
        try:
            status = main(line.split())
        except SystemExit as exit:
            status = exit.code
        return status, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("list g.txt -k 2 -q 5 --jobs 2", lambda: kp.maximal_k_plexes(G, 2, 5)),
        ("independent-set g.txt --time-limit 9999", lambda: [kp.maximum_independent_set(G)]),
        ("independent-set g.txt -q 21", lambda: []),
        ("list g.txt -k 2 --jobs -1", lambda: kp.maximal_k_plexes(G, 2)),
        ("maximum g.txt -k 2 -q 6", lambda: [kp.maximum_k_plex(G, 2)]),
        ("maximum g.txt -k 2 -q 7", list),
        ("maximum g.txt --gamma 0.6", lambda: [kp.maximum_quasi_clique(G, 0.6)]),
        ("communities g.txt -k 2 -q 5", lambda: kp.k_plex_communities(G, 2, 5)),
        ("groups g.txt", lambda: kp.overlapping_communities(kp.read_graph("g.txt"))),
        ("cliques g.txt -k 4", lambda: kp.k_cliques(G, 4)),
        ("quasi-cliques g.txt --gamma 0.6 -q 5", lambda: kp.maximal_quasi_cliques(G, 0.6, 5)),
    ],
)
def test_groups(run, line, expected):
    status, out, err = run(line)
    assert (status, bool(err)) == (0, not out)
    same_sets([map(int, row.split()) for row in out.splitlines()], expected())


def test_counts_print_the_number_alone(run):
    assert run("count g.txt -k 2 -q 5") == (0, f"{kp.count_maximal_k_plexes(G, 2, 5)}\n", "")
    assert run("cliques g.txt -k 3 --count") == (0, "45\n", "")


def test_info(run):
    status, out, _ = run("info")
    facts = dict(line.split(": ") for line in out.splitlines())
    assert (status, facts["version"]) == (0, kp.__version__)
    assert facts["instruction set"] in ("portable", "avx2")
    assert int(facts["threads"]) >= 1


def test_labels_stay_intact(run, tmp_path):
    (tmp_path / "n.csv").write_text('source,target\n007,"a ""b""\nc"\n007,Zoë\n', "utf-8")
    rows = map(json.loads, run("list n.csv -k 1 --format jsonl")[1].splitlines())
    assert sorted(rows) == [["007", "Zoë"], ["007", 'a "b"\nc']]
    assert sorted(run("list n.csv -k 1")[1].splitlines()) == ['007 "a \\"b\\"\\nc"', "007 Zoë"]


def test_a_limit_says_that_it_cut_the_list(run):
    status, out, err = run("list endless.txt -k 1 --limit 3")
    assert (status, len(out.splitlines())) == (0, 3)
    assert "may be more" in err
    assert run("list g.txt -k 2 -q 6 --limit 3")[2] == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("list absent.txt -k 2", "absent.txt: No such file"),
        ("list . -k 2", "directory"),
        ("list g.txt", "required: -k"),
        ("list g.txt -k 0", "-k: must be an integer of at least 1, not '0'"),
        ("list g.txt -k 2 --jobs 0", "--jobs: must be"),
        ("quasi-cliques g.txt --gamma 90 -q 3", "above 0 and at most 1, not '90'"),
        ("count g.txt -k 2 --limit 5", "--limit"),
        ("list sized.txt -k 2", "pass --header 1 for those, or --header 0"),
        ("list g.txt -k 2 --output g.txt", "would replace the graph"),
        ("list g.txt -k 2 --checkpoint c --output -", "give --output"),
        ("list g.txt -k 2 --checkpoint c --output a.gz", "plain text, CSV or JSON Lines"),
        ("list g.txt -k 2 --checkpoint good", "two files"),
        ("count g.txt -k 2 --checkpoint g.txt", "some other file"),
        ("count g.txt -k 2 --checkpoint no/where", "where: No such file"),
        ("list endless.txt -k 2 --time-limit 0.01", "time limit ran out"),
        ("list g.txt -k 2 --output no/where", "where: No such file"),
        ("maximum g.txt -k 2 --gamma 0.9", "not allowed with"),
    ],
)
def test_an_error_is_one_line_and_spares_the_output_file(run, tmp_path, line, message):
    (tmp_path / "sized.txt").write_text("3 2\n0 1\n1 2\n")
    (tmp_path / "good").write_text("good")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(line if "--output" in line else f"{line} --output good")
    assert status != 0
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("question", ["-k 3", "--gamma 0.9"])
def test_a_time_limit_prints_the_best_group_and_fails(run, tmp_path, question):
    dense = nx.gnp_random_graph(200, 0.7, seed=1)
    nx.write_edgelist(dense, "dense.txt", data=False)
    status, out, err = run(f"maximum dense.txt {question} --time-limit 0 --output answer")
    assert (status, err.count("\n")) == (1, 1)
    assert f"has {len(out.split())} nodes" in err
    assert "not proven" in err
    assert kp.is_quasi_clique(dense, map(int, out.split()), 0.8)
    assert not (tmp_path / "answer").exists()


def test_a_time_limit_prints_nothing_smaller_than_asked_for(run):
    nx.write_edgelist(nx.gnp_random_graph(200, 0.7, seed=1), "dense.txt", data=False)
    status, out, err = run("maximum dense.txt -k 3 -q 50 --time-limit 0")
    assert (status, out, "smaller than -q" in err) == (1, "", True)
    assert run("maximum dense.txt -k 3 -q 5 --time-limit 0")[1]


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("name", ["a.csv", "a.TSV", "a.json", "a.xlsx", "a.png", "a.svg", "a.html"])
def test_a_name_that_promises_another_format_gets_text_and_a_warning(run, tmp_path, name):
    status, _, err = run(f"maximum g.txt -k 2 -o {name}")
    assert (status, "--format" in err, (tmp_path / name).read_text()) == (0, True, "0 1 2 3 7 13\n")
    assert run(f"maximum g.txt -k 2 --format text -o {name}") == (0, "", "")
    assert run(f"count g.txt -k 2 -o {name}") == (0, "", "")


@pytest.mark.parametrize("command", ["list", "maximum"])
def test_parquet_without_groups_has_the_type_of_the_labels(run, tmp_path, command):
    pq = pytest.importorskip("pyarrow.parquet")
    (tmp_path / "n.txt").write_text("a b\nb c\n")
    assert run(f"{command} n.txt -k 2 -q 9 -o a.parquet")[:2] == (0, "")
    assert pq.read_schema(tmp_path / "a.parquet")[0].type.value_type == "string"


@pytest.mark.usefixtures("run")
def test_a_parquet_stream_that_is_stopped_has_no_footer(tmp_path):
    pq = pytest.importorskip("pyarrow.parquet")
    arguments = ["list", "endless.txt", "-k", "1", "--format", "parquet"]
    with (
        (tmp_path / "stream").open("wb") as out,
        stoppable(arguments, stdout=out, stderr=subprocess.DEVNULL) as process,
    ):
        while process.poll() is None and (tmp_path / "stream").stat().st_size < 10_000:
            time.sleep(0.02)
        stop(process, STOPS[-1])
    assert process.returncode == 128 + STOPS[-1]
    with pytest.raises(ValueError, match="magic bytes"):
        pq.read_table(tmp_path / "stream")


@pytest.mark.skipif(os.name == "nt", reason="the test makes a link and reads POSIX permissions")
def test_output_keeps_links_and_permissions(run, tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    assert run("cliques g.txt -k 3 --count --output link") == (0, "", "")
    assert (tmp_path / "real").read_text() == "45\n"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


@pytest.mark.usefixtures("run")
@pytest.mark.parametrize("number", STOPS)
def test_a_signal_leaves_the_old_output(tmp_path, number):
    (tmp_path / "good").write_text("good")
    arguments = ["list", "endless.txt", "-k", "1", "-o", "good"]
    with stoppable(arguments, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not any(map(os.path.getsize, tmp_path.glob(".good*"))):
            time.sleep(0.02)
        stop(process, number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number
    assert (tmp_path / "good").read_text() == "good"
    assert not list(tmp_path.glob(".good*"))


@pytest.mark.usefixtures("run")
def test_it_ends_quietly_when_the_reader_leaves():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "list", "endless.txt", "-k", "1"], **pipes) as process:
        assert len(process.stdout.readline().split()) == 40
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


def test_a_pipe_in_and_progress_on_a_terminal():
    termios = pytest.importorskip("termios", reason="the test opens a pseudo-terminal")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    arguments = ["count", "/dev/stdin", "-k", "1"]
    out = subprocess.check_output([*COMMAND, *arguments], input=b"a b\nb c\n", stderr=terminal)
    assert out == b"2\n"
    assert b"2 found" in os.read(screen, 9999)
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(
    "option",
    [
        "-j 0",
        "--time-limit -1",
        "--input-format csv",
        "--encoding x",
        "--min-weight nan",
        "-o new/",
    ],
)
def test_a_bad_option_has_status_2(run, tmp_path, option):
    status, out, err = run(f"count g.txt -k 2 {option}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert not (tmp_path / "new").exists()


def test_standard_input_and_a_warning_when_it_is_empty(run, monkeypatch):
    for data, count, warning in [(b"a b\nb c\n", 2, ""), (b"", 0, "standard input is empty")]:
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status, out, err = run("count - -k 1")
        assert (status, out, err.partition("warning: ")[2].strip()) == (0, f"{count}\n", warning)


def test_weights_reach_the_threshold_and_the_communities(run, tmp_path):
    rows = [f"{u},{v},{9 if u % 2 == v % 2 else 1}\n" for u in range(12) for v in range(u)]
    (tmp_path / "w.csv").write_text("a,b,ties\n" + "".join(rows))
    halves = ["0 2 4 6 8 10", "1 3 5 7 9 11"]
    assert sorted(run("groups w.csv --weight ties")[1].splitlines()) == halves
    assert sorted(run("list w.csv -k 1 --min-weight 2")[1].splitlines()) == halves
    assert len(run("groups w.csv")[1].splitlines()) == 1
    assert "columns count from 0" in run("groups w.csv --weight 3")[2]
    assert "no edges that weigh 10 or more" in run("count w.csv -k 1 --min-weight 10")[2]


@pytest.mark.parametrize("name", ["w.csv", "w.graphml", "w.gml"])
def test_a_note_says_that_the_weights_of_a_file_were_not_used(run, tmp_path, name):
    rows = "".join(f"{u},{v},{w}\n" for u, v, w in G.edges(data="weight"))
    (tmp_path / "w.csv").write_text("source,target,weight\n" + rows)
    nx.write_graphml(G, "w.graphml")
    nx.write_gml(G, "w.gml")
    assert "weights are ignored: pass --weight weight" in run(f"groups {name}")[2]
    _, out, err = run(f"groups {name} --weight weight")
    same_sets([map(int, row.split()) for row in out.splitlines()], kp.overlapping_communities(G))
    assert err == run(f"count {name} -k 2")[2] == ""


def test_what_a_terminal_would_obey_is_escaped(run, tmp_path):
    labels = ["a\x7f", "b\x9b", "c\u202e"]
    (tmp_path / "n.csv").write_text("from,to\n{0},{1}\n{1},{2}\n{2},{0}\n".format(*labels), "utf-8")
    for format in ("text", "jsonl"):
        assert run(f"list n.csv -k 1 --format {format}")[1].strip().isprintable()
    assert json.loads(run("list n.csv -k 1 --format jsonl")[1]) == labels
    assert run("count \x1b[2J -k 1")[2].strip().isprintable()


def test_advice_names_options_and_leaves_file_names_alone(run, tmp_path):
    (tmp_path / "format=n_jobs").write_text("1 2 3 4\n2 3\n")
    err = run("count format=n_jobs -k 1")[2]
    assert "error: format=n_jobs: line 2" in err
    assert "--header 1 for a title, or --columns 0 1 for edges" in err
    assert run("count format=n_jobs -k 1 --input-format adjlist") == (0, "2\n", "")


def test_a_closed_standard_output(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert run("count g.txt -k 2") == (1, "", "nx-kplex: error: standard output is closed\n")


def test_the_help_says_what_a_k_plex_is_and_its_examples_run(run):
    text = run("--help")[1]
    assert "A k-plex is" in text
    examples = [line.split("  ")[1] for line in text.splitlines() if "friends.csv" in line]
    assert [run(e[9:].replace("friends.csv", "g.txt"))[0] for e in examples] == [0] * 6
