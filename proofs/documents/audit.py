"""From the steps of a source to the records of an audit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby, tee

from proofs import engine
from proofs.claims.record import NOT_FOUND, Place, Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.documents.context.facts import Fact
from proofs.documents.context.lemmas import INTERNAL_ERROR, prove_lemmas
from proofs.documents.facts.equations import equation_of
from proofs.documents.facts.grounds import Grounds, by_plan, without_false_grounds
from proofs.documents.facts.judging import Planned, Post, is_spent, retries
from proofs.documents.facts.planner import Plan, is_result, plans_for
from proofs.documents.facts.suggestions import suggestions
from proofs.documents.findings.finding import Finding, Job
from proofs.documents.findings.judge import at_sight, judge
from proofs.documents.findings.review import review, with_slips_located
from proofs.documents.source import Source
from proofs.documents.steps.links import Step
from proofs.documents.tex.includes import relative_name
from proofs.notation.english import listed, sentence
from proofs.notation.latex.meaning import Notation
from proofs.runtime import workers
from proofs.runtime.deadline import time_limit

DEFAULT_TIMEOUT = 20.0
_UNSEEN = Finding(Outcome(Verdict.UNDECIDED, "it was not judged"))


Task = Callable[[Post], Finding]
Run = Callable[[Iterable[Task]], list[Finding]]


def audit_source(
    source: Source,
    upto: int,
    timeout: float,
    processes: int | None = None,
    sympy: bool = False,
    run: Run | None = None,
) -> tuple[Record, ...]:
    """What was declared, then the steps. Each is judged in a worker, under hard limits, unless `run` does it.

    A step is judged alone first, then on the facts in scope, and last with the results that were proved.
    """
    lemmas, theorems = prove_lemmas(source.lemmas, upto, timeout, sympy)
    jobs = [Job(*each, source.usage, upto, timeout, theorems, sympy) for each in source.situated]
    with closing(workers.Pool(_work, seconds=workers.hard_limit(timeout), workers=processes)) as pool:
        findings, equations = _judged(source, jobs, run or partial(_in_workers, pool))
    return (
        *definitions_of(source.notation),
        *lemmas,
        *_absent(source),
        *_records(source, findings),
        *suggestions(jobs, findings, equations),
    )


def _judged(source: Source, jobs: list[Job], run: Run) -> tuple[list[Finding], list[Fact | None]]:
    known = list(map(at_sight, jobs))
    alone = ((at, partial(judge, job)) for at, job in enumerate(jobs) if known[at] is None)
    plain = review(source.situated, _updated([each or _UNSEEN for each in known], jobs, alone, run))
    equations = [
        None if each.outcome.verdict == Verdict.PROVED else equation_of(job)
        for job, each in zip(jobs, plain, strict=True)
    ]
    plans: dict[int, Plan] = {}

    def planned() -> Iterator[tuple[int, Task]]:
        """Lazy, so that the first plans are carried out while the later ones are made."""
        for at, plan in plans_for(jobs, plain, equations):
            plans[at] = plan
            if plan.bases and not is_spent(plain[at]):
                yield at, Planned(jobs[at], plan, plain[at])

    findings = _updated(plain, jobs, planned(), run)
    findings = [by_plan(plans[at], each) if at in plans else each for at, each in enumerate(findings)]
    findings = _updated(findings, jobs, retries(jobs, findings), run)
    return with_slips_located(source.steps, without_false_grounds(source.steps, findings, plain)), equations


def _updated(
    findings: list[Finding], jobs: list[Job], tasks: Iterable[tuple[int, Task]], run: Run
) -> list[Finding]:
    numbered, made = tee(tasks)
    results = run(partial(_witnessed, jobs[at], task) for at, task in made)
    found = {at: result for (at, _), result in zip(numbered, results, strict=True)}
    return [found.get(at, each) for at, each in enumerate(findings)]


def definitions_of(notation: Notation) -> Iterator[Record]:
    outcome = Outcome(Verdict.DEFINITION, "it is declared in the definitions file")
    for sequence in notation.sequences:
        title = f"{sequence.name}({', '.join(sequence.parameters)})"
        yield Record(f"definition_{sequence.name}", outcome, title=title, defines=sequence, supplied=True)


def _records(source: Source, findings: list[Finding]) -> Iterator[Record]:
    displays = {(step.place.file, step.place.display) for step in source.steps if step.sign}
    grounds = Grounds(source.steps, findings)
    for step, finding in _by_line(zip(source.steps, findings, strict=True)):
        outcome, place = finding.outcome, step.place
        if step.sign or outcome.verdict != Verdict.NO_CLAIM or (place.file, place.display) not in displays:
            yield from grounds.new_definitions(step, finding)
            named = is_result(step) and outcome.verdict not in (Verdict.DEFINITION, Verdict.NO_CLAIM)
            yield Record(
                step.id,
                outcome,
                finding.claim,
                place.statement or "" if named else "",
                " ".join(map(sentence, finding.notes)),
                place,
                step.printed or None,
                uses=grounds.uses(finding),
                named=named,
                rests_on=grounds.of(step),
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


def _by_line(judged: Iterable[tuple[Step, Finding]]) -> Iterator[tuple[Step, Finding]]:
    """A side note is read after the chain that it interrupts."""
    for _, run in groupby(judged, lambda pair: (pair[0].place.file, pair[0].place.display)):
        yield from sorted(run, key=lambda pair: pair[0].place.line or 0)


def _in_workers(pool: workers.Pool[Task, Finding], tasks: Iterable[Task]) -> list[Finding]:
    with closing(pool.run(tasks, "step")) as results:
        return list(map(_salvaged, results))


def _work(task: Task) -> Finding:
    return task(workers.post)


def _witnessed(job: Job, task: Task, post: Post) -> Finding:
    with time_limit(job.timeout):
        finding = task(post)
        if not job.sympy or finding.claim is None or finding.outcome.sympy is not None:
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
