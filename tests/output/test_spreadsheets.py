"""Groups as CSV."""

import collections
import csv
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stopping import stopped_after
from support import Engine

import nx_kplex as kp
from nx_kplex._cli.main import main
from nx_kplex._output.spreadsheet import CsvWriter

pytestmark = pytest.mark.usefixtures("in_a_folder")


def groups_in(path):
    assert Path(path).read_bytes().startswith(b"\xef\xbb\xbfgroup,node\r\n")
    groups = collections.defaultdict(list)
    with open(path, encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            groups[row["group"]].append(row["node"])
    return groups


@given(
    st.lists(
        st.sets(
            st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")), min_size=1
        )
    )
)
def test_any_labels_come_back_and_none_starts_a_formula(groups):
    assert kp.write_groups(groups, "out", format="csv") == len(groups)
    found = groups_in("out")
    assert list(found) == [str(number + 1) for number in range(len(groups))]
    for cells, group in zip(found.values(), groups, strict=True):
        assert all(c in (label, "'" + label) for c, label in zip(cells, sorted(group), strict=True))
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_names_numbers_and_formulas():
    kp.write_groups(
        {"=sum": ["Zoë", "=1+1", "@a", "a-b", "\tx"], "b": [-5, 2]}, "out", format="csv"
    )
    assert groups_in("out") == {"'=sum": ["'\tx", "'=1+1", "'@a", "Zoë", "a-b"], "b": ["-5", "2"]}


@pytest.mark.parametrize(
    "label", [int, str, lambda v: f"={v}, " * v, lambda v: v if v % 2 else f"-{v}"]
)
def test_an_iterator_is_written_as_its_list_is(label):
    G = nx.relabel_nodes(nx.karate_club_graph(), label)
    kp.write_groups(kp.maximal_k_plexes(G, 2), "lazy", format="csv")
    kp.write_groups(list(kp.maximal_k_plexes(G, 2)), "listed", format="csv")
    assert Path("lazy").read_bytes() == Path("listed").read_bytes()
    assert len(groups_in("lazy")) == kp.count_maximal_k_plexes(G, 2)


@pytest.mark.parametrize(
    "command",
    [
        "groups",
        "list -k 2 -q 5",
        "maximum -k 2",
        "independent-set",
        "communities -k 1 -q 4",
        "cliques -k 4",
        "quasi-cliques --gamma 0.8 -q 5",
    ],
)
def test_each_command_that_prints_groups(command):
    nx.write_edgelist(nx.les_miserables_graph(), "g.txt", data=False)
    for format in ("text", "csv"):
        assert main([*command.split(), "g.txt", "--format", format, "-o", format]) == 0
    assert list(map(" ".join, groups_in("csv").values())) == Path("text").read_text().splitlines()


def test_many_groups_on_several_threads_are_numbered_in_order_by_compiled_code():
    G = nx.complete_multipartite_graph(*[3] * 10)
    with Engine(threads=3).running(), mock.patch.object(CsvWriter, "_text", None):
        assert kp.write_groups(kp.maximal_k_plexes(G, 1), "out", format="csv") == 3**10
    cliques = enumerate(kp.maximal_k_plexes(G, 1), 1)
    assert groups_in("out") == {str(i): list(map(str, sorted(c))) for i, c in cliques}


def test_the_best_so_far_is_printed_as_csv(capsys):
    nx.write_edgelist(nx.gnp_random_graph(200, 0.8, seed=1), "g.txt", data=False)
    assert main(["maximum", "g.txt", "-k", "3", "--time-limit", "0", "--format", "csv"]) == 1
    assert capsys.readouterr().out.startswith("\ufeffgroup,node\r\n1,")


def test_the_numbers_go_on_after_a_checkpoint():
    nx.write_edgelist(nx.gnp_random_graph(40, 0.5, seed=1), "g.txt", data=False)
    words = ["list", "g.txt", "-k", "2", "--format", "csv", "-o"]
    assert main([*words, "expected"]) == 0
    for rounds in (0, 3, 3, 3, None):
        with Engine(budget=20, threads=2).running(), stopped_after(rounds):
            assert main([*words, "out", "--checkpoint", "saved"]) == (0 if rounds is None else 130)
    assert Path("out").read_bytes() == Path("expected").read_bytes()
