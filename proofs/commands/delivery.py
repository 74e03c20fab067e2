"""What `report` and `audit` share: their options, and giving an audit as text, as JSON or as files."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from proofs.claims.record import Audit
from proofs.commands import UsageError, add_upto, positive_integer
from proofs.report import write_report
from proofs.report.saving import require_writable
from proofs.results import codec


def add_options(parser: argparse.ArgumentParser) -> None:
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--out", type=Path, metavar="DIR", help="write report.html, .md, .tex and .json here")
    form.add_argument("--json", action="store_true", help="print the content of report.json")
    add_upto(parser)
    parser.add_argument("--jobs", type=positive_integer, metavar="N", help="processes (default: one a core)")


def prepare(args: argparse.Namespace) -> None:
    """A folder that cannot be written is reported before the audit, not after it."""
    if args.out is not None:
        with _writing(args.out):
            require_writable(args.out)


def deliver(
    audit: Audit, lines: Iterable[str], args: argparse.Namespace, portable: Audit | None = None
) -> None:
    """`portable` takes the place of the audit in the files."""
    if args.json:
        sys.stdout.write(codec.dumps(codec.audit_to_data(audit)))
    else:
        print("\n".join(lines))
    if args.out is not None:
        with _writing(args.out):
            paths = write_report(portable or audit, args.out)
        print(f"Wrote {', '.join(map(str, paths))}")


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot write the report to {folder}: {error.strerror or error}") from error
