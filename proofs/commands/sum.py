"""`proofs sum`: find a closed form, and prove it."""

from __future__ import annotations

import argparse

from proofs.commands.jobs import sum_job
from proofs.commands.request import add_options, answer_one, make_request, show


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("expression", metavar="EXPR", help="an expression with sums or products in it")
    add_options(parser)
    parser.epilog = "example: proofs sum 'Sum(H(k)*H(n-k), (k,0,n))'"


def run(args: argparse.Namespace) -> int:
    answer = answer_one(sum_job, make_request(args, args.expression))
    return show(answer, args.json, closed_form=answer.closed_form)
