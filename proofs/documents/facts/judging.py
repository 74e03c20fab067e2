"""Carries out a step's plan, and tries once more what is only checked, with the results before it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from proofs import engine, kernel
from proofs.claims.analytic import is_analytic
from proofs.claims.claim import Claim
from proofs.claims.expr import Binder, Term, walk
from proofs.claims.verdict import Certificate, Verdict
from proofs.documents.facts.planner import Plan, is_result
from proofs.documents.findings.finding import Finding, Job
from proofs.documents.findings.judge import Judge, judge
from proofs.runtime.deadline import OutOfTime, time_limit

_MOST_TRIES, _MOST_LEMMAS, _LOOK_BACK = 3, 4, 60
Post = Callable[[Finding], object]


@dataclass(frozen=True)
class Planned:
    """`before` is the finding without any fact, which stands unless a better one is reached."""

    job: Job
    plan: Plan
    before: Finding

    def __call__(self, post: Post) -> Finding:
        job, best = self.job, self.before
        if self.plan.doubts is not None:
            found = judge(replace(job, basis=self.plan.bases[0], doubts=self.plan.doubts), post)
            if found.outcome.verdict == Verdict.REFUTED or found.outcome.suspect:
                return found
            is_let_go = found.open and best.outcome.verdict == found.outcome.verdict == Verdict.UNDECIDED
            return replace(best, outcome=found.outcome) if is_let_go and not best.outcome.suspect else best
        end, tries = time.monotonic() + job.timeout, 0
        post(best)
        for basis in self.plan.bases:
            if tries >= _MOST_TRIES or (left := end - time.monotonic()) <= 0:
                break
            own = replace(job, basis=basis, timeout=left * (1 if basis is self.plan.bases[-1] else 0.7))
            if tries and not _seems_true(own):
                continue
            tries += 1
            found = judge(own)
            if found.outcome.verdict == Verdict.PROVED:
                return found
            if found.outcome.verdict == Verdict.CHECKED != best.outcome.verdict:
                post(best := found)
        return best


@dataclass(frozen=True)
class WithLemmas:
    """The kernel replays each of `earlier` before the search may cite it."""

    job: Job
    before: Finding
    earlier: dict[str, tuple[Claim, Certificate]]

    def __call__(self, post: Post) -> Finding:
        job, before = self.job, self.before
        assert before.claim is not None
        post(before)
        lemmas = {name: kernel.check(*each, {}) for name, each in self.earlier.items()}
        outcome, _ = engine.decide(before.claim, lemmas=lemmas, upto=job.upto, timeout=job.timeout * 0.9)
        if outcome.verdict != Verdict.PROVED:
            return before
        if job.sympy:
            outcome = engine.with_sympy(before.claim, outcome, lemmas, timeout=None)
        return replace(
            before, outcome=outcome, rests_on=tuple(dict.fromkeys((*before.rests_on, *outcome.uses)))
        )


def is_spent(finding: Finding) -> bool:
    """Whether it holds alone and names no sequence, so that facts would only repeat a long search."""
    is_hard = finding.outcome.timed_out or (finding.claim is not None and is_analytic(finding.claim))
    return (
        finding.outcome.verdict == Verdict.CHECKED
        and is_hard
        and not (finding.claim and finding.claim.sequences)
    )


def retries(jobs: list[Job], findings: list[Finding]) -> Iterator[tuple[int, WithLemmas]]:
    """A result that is stated before its proof may use the steps of that proof."""
    for at, (job, finding) in enumerate(zip(jobs, findings, strict=True)):
        if (
            finding.outcome.verdict != Verdict.CHECKED
            or finding.claim is None
            or finding.outcome.timed_out
            or is_analytic(finding.claim)
        ):
            continue
        near = range(min(len(jobs) - 1, at + _LOOK_BACK * is_result(job.step)), max(-1, at - _LOOK_BACK), -1)
        proof = f"proof of {job.step.place.statement}"
        usable = [
            other
            for other in near
            if (other < at or jobs[other].step.place.statement == proof)
            and _bears_on(findings[other], finding.claim)
        ]
        usable.sort(key=lambda other: set(jobs[other].step.labels).isdisjoint(job.step.cites))
        earlier = {
            jobs[other].step.id: (claim, certificate)
            for other in usable[:_MOST_LEMMAS]
            if (claim := findings[other].claim) and (certificate := findings[other].outcome.certificate)
        }
        if earlier:
            yield at, WithLemmas(job, finding, earlier)


def _bears_on(lemma: Finding, claim: Claim) -> bool:
    if (
        lemma.outcome.verdict != Verdict.PROVED
        or lemma.outcome.uses
        or lemma.claim is None
        or is_analytic(lemma.claim)
    ):
        return False
    is_alike = set(lemma.claim.sequences) <= set(claim.sequences)
    return is_alike and not _atoms(lemma.claim).isdisjoint(_atoms(claim))


def _atoms(claim: Claim) -> set[object]:
    nodes = walk(claim.left - claim.right)
    return {
        node.name if isinstance(node, Term) else node.body
        for node in nodes
        if isinstance(node, Term | Binder)
    }


def _seems_true(job: Job) -> bool:
    try:
        with time_limit(job.timeout / 2):
            choice = Judge(job).trial()
    except OutOfTime:
        return False
    return choice is not None and choice.fit.holds
