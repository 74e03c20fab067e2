"""`proofs report`: audit the paper, and give the result in the terminal, as JSON or as files."""

from __future__ import annotations

import argparse
import sys

from proofs.commands import delivery
from proofs.report.terminal import summary_lines
from proofs.results.summary import summarise
from proofs.runtime.workers import processors


def add_arguments(parser: argparse.ArgumentParser) -> None:
    delivery.add_options(parser)
    parser.add_argument("--no-sympy", dest="sympy", action="store_false", help="leave out SymPy's check")


def run(args: argparse.Namespace) -> int:
    from proofs import quicksort_variance

    delivery.prepare(args)
    if sys.stderr.isatty():
        print(f"Auditing {quicksort_variance.PAPER.identifier} up to N = {args.upto} ...", file=sys.stderr)
    audit = quicksort_variance.audit(args.upto, args.jobs or processors(), args.sympy)
    delivery.deliver(audit, (line for line, _ in summary_lines(audit)), args)
    return 1 if summarise(audit).unexpected else 0
