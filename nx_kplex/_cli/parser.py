"""The command's arguments."""

from __future__ import annotations

import argparse
import math
from fractions import Fraction
from typing import NoReturn

import nx_kplex
from nx_kplex._cli.messages import say
from nx_kplex._system import names_a_folder

_DESCRIPTION = """Find dense groups in a graph file. A k-plex is a near-clique: each member is
adjacent to all but at most k members, itself included, so k = 1 is a clique."""
_EXAMPLES = """examples:
  nx-kplex groups friends.csv             communities, with no parameter to choose
  nx-kplex maximum friends.csv -k 2       how large do 2-plexes get?
  nx-kplex list friends.csv -k 2 -q 10    all maximal 2-plexes of 10 nodes or more"""
ONE_GROUP = ("maximum", "independent-set")
_K_HELP = "each member is adjacent to all but at most this many members, itself included"
_GAMMA_HELP = "the share of the others that each member is adjacent to"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say("error", f"{message} (see {self.prog} --help)")
        self.exit(2)


def _at_least(least: int, text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) >= least):
        raise argparse.ArgumentTypeError(f"must be an integer of at least {least}, not {text!r}")
    return int(text)


def _positive(text: str) -> int:
    return _at_least(1, text)


def _gamma(text: str) -> Fraction:
    try:
        if "e" in text.lower() and not 1e-12 < float(text) <= 1:
            raise ValueError
        if 0 < (value := Fraction(text)) <= 1:
            return value
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(f"must be a number above 0 and at most 1, not {text!r}")


def _jobs(text: str) -> int:
    try:
        if number := int(text):
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a positive or negative integer, not {text!r}")


def _number(text: str, least: float = -math.inf) -> float:
    try:
        if float(text) >= least:
            return float(text)
    except ValueError:
        pass
    limit = f" of at least {least}" * (least > -math.inf)
    raise argparse.ArgumentTypeError(f"must be a number{limit}, not {text!r}")


def _seconds(text: str) -> float:
    return _number(text, 0)


def _column(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _format(text: str) -> str:
    from nx_kplex._files.catalog import READ

    if text not in READ:
        raise argparse.ArgumentTypeError(f"must be one of {', '.join(READ)}, not {text!r}")
    return text


def _encoding(text: str) -> str:
    from nx_kplex._files.keywords import is_encoding

    if not is_encoding(text):
        raise argparse.ArgumentTypeError(f"must name a text encoding, not {text!r}")
    return text


def _delimiter(text: str) -> str:
    from nx_kplex._files.keywords import is_delimiter

    if not is_delimiter(character := text.replace("\\t", "\t")):
        raise argparse.ArgumentTypeError(f"must be one separating character, not {text!r}")
    return character


def _file_to_write(text: str) -> str:
    if names_a_folder(text):
        raise argparse.ArgumentTypeError(f"must name a file, not {text!r}")
    return text


def _add_file_options(command: argparse.ArgumentParser) -> None:
    """One option for each keyword of `read_graph`."""
    group = command.add_argument_group("for a file with weights")
    group.add_argument(
        "--weight", metavar="COLUMN", type=_column, help="their column, or their attribute"
    )
    group.add_argument(
        "--min-weight", metavar="NUMBER", type=_number, help="leave out the edges that weigh less"
    )
    group = command.add_argument_group("for a file that is ambiguous")
    group.add_argument(
        "--input-format",
        metavar="NAME",
        type=_format,
        help="such as edgelist (which covers CSV), adjacency, adjlist, sif or metis",
    )
    group.add_argument("--sheet", type=_column, help="of a workbook, by name or by position from 0")
    group.add_argument("--encoding", metavar="NAME", type=_encoding, help="such as cp1250")
    group.add_argument(
        "--delimiter",
        metavar="CHARACTER",
        type=_delimiter,
        help="between the columns; \\t is a tab",
    )
    group.add_argument(
        "--header",
        metavar="ROWS",
        type=lambda text: _at_least(0, text),
        help="how many rows come before the edges",
    )
    group.add_argument(
        "--columns",
        nargs=2,
        metavar="COLUMN",
        type=_column,
        help="the two that hold nodes, by name or by position from 0",
    )
    group.add_argument("--comments", metavar="CHARACTERS", help="that start a comment line")
    group.add_argument("--nodetype", choices=["int", "str"], help="the type of the labels")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="nx-kplex",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"nx-kplex {nx_kplex.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    summaries = {
        "groups": "find overlapping communities, with no parameter to choose",
        "list": "list the maximal k-plexes",
        "count": "count the maximal k-plexes",
        "maximum": "find a largest k-plex or quasi-clique",
        "independent-set": "find a largest set of nodes with no edge between them, loops aside",
        "communities": "list the unions of k-plexes that overlap",
        "cliques": "list or count the cliques of exactly k nodes",
        "quasi-cliques": "list the maximal quasi-cliques",
    }
    for name, summary in summaries.items():
        # An abbreviation that works today could clash with tomorrow's option.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(
            scheduler=None, checkpoint=None, time_limit=None, count=name == "count"
        )
        add = command.add_argument
        add("file", metavar="FILE", help="the graph, or - for standard input; read as undirected")
        if name == "quasi-cliques":
            add("--gamma", type=_gamma, required=True, help=_GAMMA_HELP)
        elif name == "groups":
            add(
                "-k",
                type=_positive,
                default=2,
                help="the k of the k-plexes that communities grow from (default: 2)",
            )
            add(
                "--scale",
                choices=("fine", "coarse"),
                default="fine",
                help="small dense groups (the default), or a few large ones that cover the graph",
            )
        elif name == "cliques":
            add("-k", type=_positive, required=True, help="the number of nodes")
            add("--count", action="store_true", help="print only how many there are")
        elif name == "maximum":
            either = command.add_mutually_exclusive_group(required=True)
            either.add_argument("-k", type=_positive, help=_K_HELP)
            either.add_argument("--gamma", type=_gamma, help=f"for a quasi-clique: {_GAMMA_HELP}")
        elif name != "independent-set":
            add("-k", type=_positive, required=True, help=_K_HELP)
        if name in ("communities", "quasi-cliques"):
            add("-q", "--min-size", type=_positive, required=True, help="the least size")
        elif name in ONE_GROUP:
            add("-q", "--min-size", type=_positive, help="print nothing if it is smaller")
            add(
                "--time-limit",
                type=_seconds,
                metavar="SECONDS",
                help="then print the best group so far, if it reaches -q, and fail",
            )
        elif name == "groups":
            add("-q", "--min-size", type=_positive, help="leave out the smaller ones")
        elif name != "cliques":
            add("-q", "--min-size", type=_positive, help="the least size (default: 2k-1)")
        add("-j", "--jobs", type=_jobs, metavar="N", help="threads (default: all usable cores)")
        add(
            "--limit", type=lambda text: _at_least(0, text), metavar="N", help="stop after N groups"
        )
        add(
            "-o",
            "--output",
            type=_file_to_write,
            metavar="PATH",
            help="write here, and only once all went well",
        )
        add(
            "--format",
            choices=["text", "csv", "jsonl", "parquet"],
            help="of the output (default: by the suffix of --output, or text)",
        )
        if name not in ONE_GROUP:
            add("--time-limit", type=_seconds, metavar="SECONDS", help="fail after this long")
        if name not in ("groups", "communities", "quasi-cliques", "independent-set"):
            add(
                "--checkpoint",
                type=_file_to_write,
                metavar="PATH",
                help="save the search here, and go on from it",
            )
        if name not in ("groups", "communities", "independent-set"):
            add("--scheduler", metavar="ADDRESS", help="search on this Dask cluster")
        _add_file_options(command)
    commands.add_parser("info", help="print the version, instruction set and threads")
    return parser
