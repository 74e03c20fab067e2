"""From a file to its steps, and from those to the records of an audit."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import groupby

from proofs import engine
from proofs.claims.claim import Domain
from proofs.claims.record import Paper, Place, Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.documents.context.conditions import Stated, stated_as
from proofs.documents.context.declarations import Declarations
from proofs.documents.context.lemmas import INTERNAL_ERROR, Lemma, prove_lemmas, uses_of
from proofs.documents.context.letters import with_standard_letters
from proofs.documents.findings.domains import DECLARED
from proofs.documents.findings.judge import Finding, Job, at_sight, judge
from proofs.documents.findings.review import review
from proofs.documents.steps.links import Step, steps_of, with_ids
from proofs.documents.tex import markdown
from proofs.documents.tex.includes import Includes
from proofs.documents.tex.layout import read_layout
from proofs.documents.tex.macros import expand
from proofs.notation.latex.meaning import Notation
from proofs.notation.latex.tokens import tokenize
from proofs.notation.latex.usage import Usage, survey
from proofs.runtime import workers
from proofs.runtime.deadline import time_limit
from proofs.runtime.files import Unreadable, decode, read_bytes

MAX_BYTES = 4 * 2**20
DEFAULT_TIMEOUT = 20.0


@dataclass(frozen=True)
class Source:
    paper: Paper
    steps: list[Step]
    notation: Notation
    usage: Usage
    lemmas: tuple[Lemma, ...] = ()


def read_source(path: str, declarations: Declarations, root: str | None = None) -> Source:
    """Raises `Unreadable`, also for a file with no mathematics."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"%PDF-"):
        raise Unreadable(f"{path} is a PDF: give its LaTeX source")
    text = decode(data, path)
    text = markdown.to_latex(text) if path.lower().endswith(markdown.SUFFIXES) else text
    expansion = expand(tokenize(text, path), Includes(path, root), declarations.macros)
    document = read_layout(expansion.tokens)
    steps = [_declared(step, declarations, path) for step in steps_of(document)]
    if not steps:
        found = "no equation and no display" if document.formulas else "no mathematics"
        raise Unreadable(
            "; ".join([f"{path} holds {found}", *(problem for _, problem in expansion.problems[:3])])
        )
    steps += [Step(Place(file=at.file, line=at.line), problem=problem) for at, problem in expansion.problems]
    usage = survey(side for step in steps for side in (step.left, step.right))
    paper = Paper(
        document.title or os.path.basename(path), document.authors, sha256=hashlib.sha256(data).hexdigest()
    )
    notation = with_standard_letters(declarations.notation, document, steps, usage)
    return Source(paper, with_ids(steps, path), notation, usage, declarations.lemmas)


def _declared(step: Step, declarations: Declarations, path: str) -> Step:
    """The file's `for` yields to what the step's own sentence states, and that of a passage to nothing."""
    context = replace(step.context, earlier=(*step.context.earlier, *_as_stated(declarations.domain)))
    for passage in declarations.passages:
        if passage.covers(step.place, path):
            step = step if passage.identity is None else replace(step, declared=passage.identity)
            context = (
                context if passage.domain is None else replace(context, stated=_as_stated(passage.domain))
            )
    return replace(step, context=context)


def _as_stated(domain: Domain) -> tuple[Stated, ...]:
    integers = (Stated(frozenset([name]), None, DECLARED, integer=True) for name in domain.variables)
    return (*integers, *(stated_as(each, DECLARED, integer=True) for each in domain.conditions))


def audit_source(
    source: Source, upto: int, timeout: float, processes: int | None = None, sympy: bool = False
) -> tuple[Record, ...]:
    """What was declared, then the steps. Each is judged in a worker, under hard limits."""
    lemmas, theorems = prove_lemmas(source.lemmas, upto, timeout, sympy)
    jobs = [Job(step, source.notation, source.usage, upto, timeout, theorems, sympy) for step in source.steps]
    known = list(map(at_sight, jobs))
    pending = [job for job, finding in zip(jobs, known, strict=True) if finding is None]
    limit = workers.hard_limit(timeout)
    with closing(
        workers.run_jobs(_work, pending, seconds=limit, workers=processes, progress="step")
    ) as results:
        findings = [finding or _salvaged(next(results)) for finding in known]
    return (*definitions_of(source.notation), *lemmas, *_by_line(records_of(source, findings)))


def definitions_of(notation: Notation) -> Iterator[Record]:
    outcome = Outcome(Verdict.DEFINITION, "it is declared in the definitions file")
    for sequence in notation.sequences:
        title = f"{sequence.name}({', '.join(sequence.parameters)})"
        yield Record(f"definition_{sequence.name}", outcome, title=title, defines=sequence, supplied=True)


def records_of(source: Source, findings: list[Finding]) -> Iterator[Record]:
    displays = {(step.place.file, step.place.display) for step in source.steps if step.sign}
    for step, finding in zip(source.steps, review(source.steps, findings), strict=True):
        outcome = finding.outcome
        if (
            step.sign
            or outcome.verdict != Verdict.NO_CLAIM
            or (step.place.file, step.place.display) not in displays
        ):
            uses = uses_of(outcome)
            note = " ".join(f"{each[0].upper()}{each[1:]}." for each in finding.notes)
            yield Record(
                step.id, outcome, finding.claim, "", note, step.place, step.printed or None, uses=uses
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
