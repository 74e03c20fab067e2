"""From the steps of a source to the records of an audit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import groupby

from proofs import engine
from proofs.claims.record import NOT_FOUND, Place, Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.documents.context.lemmas import INTERNAL_ERROR, prove_lemmas, uses_of
from proofs.documents.findings.finding import Finding, Job
from proofs.documents.findings.judge import at_sight, judge
from proofs.documents.findings.review import review
from proofs.documents.source import Source
from proofs.documents.tex.includes import relative_name
from proofs.notation.english import listed, sentence
from proofs.notation.latex.meaning import Notation
from proofs.runtime import workers
from proofs.runtime.deadline import time_limit

DEFAULT_TIMEOUT = 20.0


def audit_source(
    source: Source, upto: int, timeout: float, processes: int | None = None, sympy: bool = False
) -> tuple[Record, ...]:
    """What was declared, then the steps. Each is judged in a worker, under hard limits."""
    lemmas, theorems = prove_lemmas(source.lemmas, upto, timeout, sympy)
    jobs = [Job(*each, source.usage, upto, timeout, theorems, sympy) for each in source.situated]
    known = list(map(at_sight, jobs))
    pending = [job for job, finding in zip(jobs, known, strict=True) if finding is None]
    limit = workers.hard_limit(timeout)
    with closing(
        workers.run_jobs(_work, pending, seconds=limit, workers=processes, progress="step")
    ) as results:
        findings = [finding or _salvaged(next(results)) for finding in known]
    return (
        *definitions_of(source.notation),
        *lemmas,
        *_absent(source),
        *_by_line(records_of(source, findings)),
    )


def definitions_of(notation: Notation) -> Iterator[Record]:
    outcome = Outcome(Verdict.DEFINITION, "it is declared in the definitions file")
    for sequence in notation.sequences:
        title = f"{sequence.name}({', '.join(sequence.parameters)})"
        yield Record(f"definition_{sequence.name}", outcome, title=title, defines=sequence, supplied=True)


def records_of(source: Source, findings: list[Finding]) -> Iterator[Record]:
    displays = {(step.place.file, step.place.display) for step in source.steps if step.sign}
    for step, finding in zip(source.steps, review(source.situated, findings), strict=True):
        outcome = finding.outcome
        if (
            step.sign
            or outcome.verdict != Verdict.NO_CLAIM
            or (step.place.file, step.place.display) not in displays
        ):
            uses = uses_of(outcome)
            note = " ".join(map(sentence, finding.notes))
            yield Record(
                step.id, outcome, finding.claim, "", note, step.place, step.printed or None, uses=uses
            )


def _absent(source: Source) -> Iterator[Record]:
    """Most such packages only typeset, so this is no undecided step. A macro that is missed makes one."""
    if source.absent:
        names = listed(dict.fromkeys(name for _, name in source.absent), 40)
        outcome = Outcome(
            Verdict.NO_CLAIM, f"not found beside the document, so any macros in them are unknown: {names}"
        )
        first = source.absent[0][0]
        yield Record(NOT_FOUND, outcome, title="Packages", place=Place(file=first.file, line=first.line))


def relative_to(folder: str, records: Iterable[Record]) -> tuple[Record, ...]:
    """For a report that is passed on, and must not tell where its source lay."""
    return tuple(
        replace(each, place=replace(each.place, file=relative_name(each.place.file, folder)))
        if each.place.file
        else each
        for each in records
    )


def _by_line(records: Iterable[Record]) -> Iterator[Record]:
    """A side note is read after the chain that it interrupts."""
    for _, run in groupby(records, lambda record: (record.place.file, record.place.display)):
        yield from sorted(run, key=lambda record: record.place.line or 0)


def _work(job: Job) -> Finding:
    with time_limit(job.timeout):
        finding = judge(job, workers.post)
        if not job.sympy or finding.claim is None:
            return finding
        return replace(
            finding, outcome=engine.with_sympy(finding.claim, finding.outcome, job.lemmas, timeout=None)
        )


def _salvaged(result: Finding | workers.Stopped) -> Finding:
    if isinstance(result, Finding):
        return result
    if result.cause == "error":
        return Finding(Outcome(Verdict.UNDECIDED, f"{INTERNAL_ERROR}: {result.message}"))
    interim: Finding | None = result.interim
    return interim or Finding(Outcome(Verdict.UNDECIDED, result.message, timed_out=result.cause == "time"))
