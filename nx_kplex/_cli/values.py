"""Checks the values of the command's options."""

from __future__ import annotations

import argparse
import math
from fractions import Fraction

from nx_kplex._system import names_a_folder


def at_least(least: int, text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) >= least):
        raise argparse.ArgumentTypeError(f"must be an integer of at least {least}, not {text!r}")
    return int(text)


def positive(text: str) -> int:
    return at_least(1, text)


def side_sizes(text: str) -> tuple[int, int]:
    top, comma, bottom = text.partition(",")
    return positive(top), positive(bottom if comma else top)


def proportion(text: str) -> Fraction:
    try:
        if "e" in text.lower() and not 1e-12 < float(text) <= 1:
            raise ValueError
        if 0 < (value := Fraction(text)) <= 1:
            return value
    except (ValueError, ZeroDivisionError):
        pass
    raise argparse.ArgumentTypeError(f"must be a number above 0 and at most 1, not {text!r}")


def jobs(text: str) -> int:
    try:
        if number := int(text):
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a positive or negative integer, not {text!r}")


def real(text: str, least: float = -math.inf) -> float:
    try:
        if float(text) >= least:
            return float(text)
    except ValueError:
        pass
    limit = f" of at least {least}" * (least > -math.inf)
    raise argparse.ArgumentTypeError(f"must be a number{limit}, not {text!r}")


def seconds(text: str) -> float:
    return real(text, 0)


def column(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def input_format(text: str) -> str:
    from nx_kplex._files.catalog import READ

    if text not in READ:
        raise argparse.ArgumentTypeError(f"must be one of {', '.join(READ)}, not {text!r}")
    return text


def encoding(text: str) -> str:
    from nx_kplex._files.keywords import is_encoding

    if not is_encoding(text):
        raise argparse.ArgumentTypeError(f"must name a text encoding, not {text!r}")
    return text


def delimiter(text: str) -> str:
    from nx_kplex._files.keywords import is_delimiter

    if not is_delimiter(character := text.replace("\\t", "\t")):
        raise argparse.ArgumentTypeError(f"must be one separating character, not {text!r}")
    return character


def file_to_write(text: str) -> str:
    if names_a_folder(text):
        raise argparse.ArgumentTypeError(f"must name a file, not {text!r}")
    return text


def natural(text: str) -> int:
    return at_least(0, text)
