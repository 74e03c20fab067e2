"""Audits whole documents: the counts, the causes of `undecided`, and what becomes of planted slips.

    python -m benchmarks.documents FILE_OR_LIST... [--under DIR]

A list is a .txt file with a path on each line, or a .jsonl file whose lines have a `path` and perhaps a
`repo`, the folder that it lies in. Both are taken from DIR, by default the list's own folder.
"""

import argparse
import json
import os
import re
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

from benchmarks.planting import FATES, KINDS, choose_slips, fate, plant
from proofs.claims.verdict import FAULTY, Verdict
from proofs.documents.audit import audit_source
from proofs.documents.context.declarations import Declarations
from proofs.documents.source import read_source
from proofs.documents.tex import markdown
from proofs.runtime.deadline import DEFAULT_UPTO
from proofs.runtime.files import Unreadable, read_text

_COLUMNS = ("steps", "proved", "checked", "flagged", "suspects", "undecided")
_SOURCES = (".tex", ".sty", ".cls")
_COMMONEST = 12


def documents(arguments: list[Path], under: Path | None) -> list[tuple[Path, Path]]:
    """Each with the folder within which it may include files."""
    found = []
    for argument in arguments:
        if argument.suffix not in (".jsonl", ".txt"):
            found.append((argument, argument.parent))
            continue
        for line in filter(str.strip, read_text(argument).splitlines()):
            entry = json.loads(line) if argument.suffix == ".jsonl" else {"path": line.strip()}
            root = (under or argument.parent) / entry.get("repo", "")
            path = root / entry["path"]
            found.append((path, root if "repo" in entry else path.parent))
    return found


def copied(path: Path, root: Path, folder: Path) -> Path:
    """The document with the sources around it, as UTF-8 and LaTeX, so that tokens know their characters."""
    document, text = folder / path.relative_to(root), read_text(path)
    if path.name.lower().endswith(markdown.SUFFIXES):
        document, text = document.with_name(f"{path.name}.tex"), markdown.to_latex(text)
    texts = {document: text}
    for each in (each for each in root.rglob("*") if each.suffix in _SOURCES):
        with suppress(Unreadable):
            texts.setdefault(folder / each.relative_to(root), read_text(each))
    for target, text in texts.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
    return document


def cause(reason: str) -> str:
    """The reason without what is particular to one step."""
    reason = re.sub(r"^nobody defined .*", "nobody defined a sequence", reason)
    reason = re.sub(r"^(it is false as read|as read),.*", "it is false as read", reason)
    return re.split(r"(?<! ): ", re.sub(r"^the range .* of", "the range of", reason))[0].replace("|", r"\|")


def counts(records) -> list[int]:
    verdicts = Counter(each.outcome.verdict for each in records)
    suspects = sum(each.outcome.suspect is not None for each in records)
    flagged = sum(verdicts[each] for each in FAULTY)
    proved, checked, undecided = (
        verdicts[each] for each in (Verdict.PROVED, Verdict.CHECKED, Verdict.UNDECIDED)
    )
    return [len(records), proved, checked, flagged, suspects, undecided]


def measure(path: Path, root: Path, args: argparse.Namespace):
    """The records, and each slip with its fate and its record."""
    read_source(str(path), Declarations(), str(root))  # So that a refusal names the file, and not its copy.
    with tempfile.TemporaryDirectory() as folder:
        document = str(copied(path, root, Path(folder)))

        def audit():
            source = read_source(document, Declarations(), folder)
            return source, {
                each.id: each for each in audit_source(source, args.upto, args.timeout, args.jobs)
            }

        source, before = audit()
        proved = [
            s
            for s in source.steps
            if s.sign and s.id in before and before[s.id].outcome.verdict == Verdict.PROVED
        ]
        texts = {file: read_text(file) for file in {step.place.file for step in proved}}
        slips = choose_slips(proved, texts, args.slips, args.seed)
        plant(slips, texts)
        after = audit()[1] if slips else {}
    return list(before.values()), [
        (each, fate(before[each.id], after.get(each.id)), after.get(each.id)) for each in slips
    ]


def row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{each:,}" if isinstance(each, int) else str(each) for each in cells) + " |",
        flush=True,
    )


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("documents", nargs="+", type=Path, metavar="FILE_OR_LIST")
    parser.add_argument("--under", type=Path, metavar="DIR")
    parser.add_argument(
        "--slips", type=int, default=40, help="the most in one document (default: %(default)s)"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--timeout", type=float, default=5, help="seconds for one step (default: %(default)s)"
    )
    parser.add_argument("--upto", type=int, default=DEFAULT_UPTO)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--misses", action="store_true", help="list the slips that were not caught")
    args = parser.parse_args(argv)
    records, slips, status = [], [], 0
    heading("document", *_COLUMNS)
    for path, root in documents(args.documents, args.under):
        try:
            found, planted = measure(path, root, args)
        except Unreadable as fault:
            row(path, f"not audited: {fault}")
            status = 2
            continue
        row(os.path.relpath(path, root.parent), *counts(found))
        records += found
        slips += planted
    row("all", *counts(records))
    heading("cause of undecided", "steps")
    causes = Counter(
        cause(each.outcome.reason) for each in records if each.outcome.verdict == Verdict.UNDECIDED
    )
    for each in causes.most_common(_COMMONEST):
        row(*each)
    heading("planted slip", *FATES, "caught, of the false")
    for kind in (*KINDS, "all"):
        fates = Counter(fate for slip, fate, _ in slips if kind in (slip.kind, "all"))
        false = fates.total() - fates["still true"]
        row(
            kind,
            *(fates[each] for each in FATES),
            f"{(fates['flagged'] + fates['suspect']) / max(false, 1):.1%}",
        )
    for slip, outcome, record in slips:
        if outcome == "proved though false" or (
            args.misses and outcome in ("missed", "proved from a later start")
        ):
            said = (
                f"{record.printed}\n    {record.outcome.reason} {record.note}"
                if record
                else "no step is left"
            )
            print(f"{outcome}: {Path(slip.file).name}, {slip.id}, {slip.kind}: {said}")
    return status or int(any(outcome == "proved though false" for _, outcome, _ in slips))


if __name__ == "__main__":
    raise SystemExit(main())
