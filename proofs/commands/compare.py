"""`proofs compare`: hold the encoded steps of the paper against its source, side by side."""

from __future__ import annotations

import argparse
import shutil
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from proofs.claims.expr import Sym
from proofs.documents.comparison import Encoded, Match, Pair, compare
from proofs.documents.context.declarations import Declarations, written_as
from proofs.documents.source import read_source
from proofs.notation.english import printable
from proofs.notation.latex.meaning import Notation
from proofs.runtime.files import read_text
from proofs.suite.gathering import in_reading_order, modules_of, steps_of, unique_ids
from proofs.suite.steps import Step


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="FILE", help="the LaTeX source of the Quicksort variance paper")
    parser.add_argument("--faults", action="store_true", help="show only the steps that do not agree")


def run(args: argparse.Namespace) -> int:
    from proofs import quicksort_variance

    ids = unique_ids(step for module in modules_of(quicksort_variance) for step in steps_of(module))
    source = read_source(args.source, Declarations(_notation(list(ids))))
    pairs = compare(_encoded(ids), source)
    width = max(30, (shutil.get_terminal_size().columns - 7) // 2)
    shown = [pair for pair in pairs if pair.match.is_fault or not args.faults]
    if shown:
        print(f"    {'encoded':{width}} | source")
    text = dict(enumerate(read_text(args.source).split("\n"), 1))
    for pair in shown:
        # With no formula to pair it with, the reader gets the line itself.
        quoted = replace(pair, source=pair.source or text.get(pair.line, ""))
        print("\n".join(_lines(quoted, args.source, width)))
    if source.paper.sha256 != quicksort_variance.PAPER.sha256:
        print("This is not the file that was encoded: its SHA-256 differs.")
    counts = Counter(pair.match for pair in pairs)
    print(f"{len(pairs)} steps: " + "; ".join(f"{counts[match]} {match}" for match in Match if counts[match]))
    return int(any(match.is_fault for match in counts))


def _notation(steps: list[Step]) -> Notation:
    sequences = {step.defines: step.notation for step in steps if step.defines and not step.supplied}
    written = [
        written_as(latex, each(*map(Sym, each.parameters))) for each, latex in sequences.items() if latex
    ]
    return Notation(tuple(sequences), dict(written))


def _encoded(ids: dict[Step, str]) -> list[Encoded]:
    """What claims to be in the paper: neither what the audit supplies nor its corrections."""
    corrections = {step.correction for step in ids}
    return [
        Encoded(ids[step], step.place, step.claim, step.defines, step.printed, step.note)
        for step in in_reading_order(ids)
        if not step.supplied and step not in corrections
    ]


def _lines(pair: Pair, path: str, width: int) -> Iterator[str]:
    yield printable(f"{path}:{pair.line}: {pair.match}" + f" ({pair.id})" * bool(pair.id))
    columns = (textwrap.wrap(printable(text), width) for text in (pair.encoded, pair.source))
    for left, right in zip_longest(*columns, fillvalue=""):
        yield f"    {left:{width}} | {right}".rstrip()
