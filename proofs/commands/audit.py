"""`proofs audit`: check the derivations in a LaTeX or Markdown file, step by step."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from proofs.claims.record import Audit
from proofs.commands import Status, UsageError, add_sympy, add_timeout, delivery, exit_status
from proofs.documents.audit import DEFAULT_TIMEOUT, audit_source, relative_to
from proofs.documents.context.declarations import Declarations, read_declarations
from proofs.documents.context.lemmas import INTERNAL_ERROR
from proofs.documents.source import read_source
from proofs.documents.tex.includes import relative_name
from proofs.report.listing import audit_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="LaTeX, or Markdown if its name ends in .md")
    parser.add_argument("--defs", metavar="FILE.toml", help="declares sequences, macros and domains")
    parser.add_argument("--root", metavar="DIR", help="\\input may read within DIR (default: FILE's folder)")
    delivery.add_options(parser)
    parser.add_argument("--faults", action="store_true", help="list only the faults and the suspects")
    add_timeout(parser, DEFAULT_TIMEOUT, "step")
    add_sympy(parser)


def run(args: argparse.Namespace) -> int:
    if args.root is not None and not Path(args.root).is_dir():
        raise UsageError(f"--root {args.root} is not a folder")
    declarations = Declarations() if args.defs is None else read_declarations(args.defs)
    source = read_source(args.file, declarations, args.root)
    delivery.prepare(args)
    records = audit_source(source, args.upto, args.timeout, args.jobs, args.sympy)
    audit, folder = Audit(source.paper, args.upto, _command(args, str), records), os.path.dirname(args.file)
    portable = Audit(
        source.paper, args.upto, _command(args, partial(_portable, folder)), relative_to(folder, records)
    )
    delivery.deliver(audit, audit_lines(audit, args.faults), args, portable)
    if crashed := [each.id for each in records if each.outcome.reason.startswith(INTERNAL_ERROR)]:
        print(f"proofs: {INTERNAL_ERROR} at {', '.join(crashed)}: a fault of the tool", file=sys.stderr)
        return Status.INTERNAL_ERROR
    return exit_status(each.outcome.verdict for each in records)


def _portable(folder: str, path: str) -> str:
    """A way down from above the document's folder may pass through a person's name."""
    name = relative_name(path, folder)
    return Path(name).name if name.startswith("../") and not name.endswith("..") else name


def _command(args: argparse.Namespace, named: Callable[[str], str]) -> str:
    options = [
        word
        for name in ("defs", "root")
        if vars(args)[name]
        for word in (f"--{name}", named(vars(args)[name]))
    ]
    options += ["--timeout", f"{args.timeout:g}"] * (args.timeout != DEFAULT_TIMEOUT)
    options += ["--sympy"] * args.sympy
    return shlex.join(["proofs", "audit", named(args.file), *options, "--upto", str(args.upto)])
