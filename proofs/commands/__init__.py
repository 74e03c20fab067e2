"""Private. One module per command, each with `add_arguments(parser)` and `run(args) -> int`."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterable
from enum import IntEnum

from proofs.claims.verdict import Verdict
from proofs.runtime.deadline import DEFAULT_UPTO


class Status(IntEnum):
    """Exit statuses."""

    PROVED = 0
    WRONG = 1
    BAD_INPUT = 2
    NOT_PROVED = 3
    INTERNAL_ERROR = 70


class UsageError(Exception):
    """The user's mistake. The command ends with this one message and status 2."""


def exit_status(verdicts: Iterable[Verdict]) -> Status:
    found = set(verdicts)
    if found & {Verdict.REFUTED, Verdict.ILL_FORMED}:
        return Status.WRONG
    return Status.NOT_PROVED if found & {Verdict.CHECKED, Verdict.UNDECIDED} else Status.PROVED


def positive_integer(text: str) -> int:
    """A type for `add_argument`."""
    if not text.strip().isdecimal() or not 1 <= int(text) <= 10**9:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to 10**9, not {text.strip()!r}")
    return int(text)


def seconds(text: str) -> float:
    """A type for `add_argument`."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not {text.strip()!r}")
    return value


def add_upto(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--upto",
        type=positive_integer,
        default=DEFAULT_UPTO,
        metavar="N",
        help="how far the exact check goes (default: %(default)s)",
    )


def add_sympy(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sympy", action="store_true", help="have SymPy check each proof and counterexample")


def add_timeout(parser: argparse.ArgumentParser, default: float, unit: str) -> None:
    parser.add_argument(
        "--timeout",
        type=seconds,
        default=default,
        metavar="SECONDS",
        help=f"the time allowed for one {unit} (default: %(default)g)",
    )
