"""The verdict on one step. It is refuted only if it is offered as an identity and every reading is false."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

from proofs import engine, kernel, search
from proofs.claims.claim import Case, Claim
from proofs.claims.expr import Expr, Num, Term, free_symbols, map_children
from proofs.claims.verdict import Counterexample, Outcome, Verdict
from proofs.documents.context.cues import Cue
from proofs.documents.context.lemmas import bearing_on
from proofs.documents.findings import assertion, domains
from proofs.documents.findings.domains import Fit
from proofs.documents.findings.faults import fault_of, with_index_renamed
from proofs.documents.findings.slips import find_slip
from proofs.documents.findings.substitution import is_plainly_meant, substituted
from proofs.documents.steps.links import EQUALS, Step
from proofs.notation.english import counterexample_text, listed
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.equation import read_equation
from proofs.notation.latex.meaning import Notation
from proofs.notation.latex.spelling import DEFINES, ORDERS, is_letter
from proofs.notation.latex.tokens import Malformed, Tokens, Unread, source_text
from proofs.notation.latex.usage import Names, Usage, survey
from proofs.notation.text.printer import claim_text, to_text
from proofs.runtime.deadline import OutOfTime, time_limit
from proofs.witnesses import exact

_SETTLE = "if it is an identity, declare that for its lines with --defs"
_O_TERM = re.compile(r"(?:(?<![\\a-z])O|\\Theta|\\Omega|\\(?:mathcal|text) ?\{?O\}?) ?\(")
_ASSERTS_NOTHING = Outcome(Verdict.NO_CLAIM, "the display holds no equation")


@dataclass(frozen=True)
class Job:
    """`document` says how the names of the step are used elsewhere."""

    step: Step
    notation: Notation
    document: Usage
    upto: int
    timeout: float
    lemmas: Mapping[str, kernel.Theorem] = field(default_factory=dict)
    sympy: bool = False


@dataclass(frozen=True)
class Finding:
    """`notes` say how the step was read. An `open` equation is no identity, and may bind its symbols."""

    outcome: Outcome
    claim: Claim | None = None
    notes: tuple[str, ...] = ()
    open: bool = False


def at_sight(job: Job) -> Finding | None:
    """The finding on a step that needs no evaluation."""
    step = job.step
    if step.problem is not None:
        return _undecided(step.problem)
    if not step.sign:
        return None if step.left else Finding(_ASSERTS_NOTHING)
    if step.sign == DEFINES:
        return Finding(Outcome(Verdict.DEFINITION, "the sign marks a definition"), open=True)
    if step.sign not in EQUALS:
        kind = "a bound" if step.sign in ORDERS.keys() - {r"\ne"} else f"the relation {step.sign}"
        return _undecided(f"{kind} is not an identity, and is not checked")
    if not step.left:
        return _undecided("no formula was found that this one carries on")
    if step.declared is False:
        return Finding(Outcome(Verdict.NO_CLAIM, "it is declared not to be an identity"), open=True)
    if _O_TERM.search(step.printed):
        return _undecided("an O-term is a bound, not an identity")
    name = source_text(step.left)
    if is_letter(name) and step.first and all(each.text != name for each in step.right):
        return Finding(Outcome(Verdict.DEFINITION, f"it gives {name} a value"), open=True)
    return None


def judge(job: Job, post: Callable[[Finding], object] = lambda finding: None) -> Finding:
    """`post` is given the finding that would stand if the work were cut off."""
    try:
        with time_limit(job.timeout):
            finding = at_sight(job) or _Judge(job, post).finding()
    except OutOfTime:
        finding = Finding(Outcome(Verdict.UNDECIDED, "time ran out", timed_out=True))
    except RecursionError:
        finding = _undecided("the formula is nested too deeply")
    if not job.step.sign and job.step.problem is None:
        if finding.outcome.verdict in (Verdict.UNDECIDED, Verdict.ILL_FORMED, Verdict.DEFINITION):
            return Finding(_ASSERTS_NOTHING)
        return replace(
            finding, notes=("no = is printed: it carries on from the display before", *finding.notes)
        )
    return finding


def _undecided(
    reason: str, claim: Claim | None = None, notes: tuple[str, ...] = (), open: bool = False
) -> Finding:
    return Finding(Outcome(Verdict.UNDECIDED, reason), claim, notes, open)


class _Judge:
    def __init__(self, job: Job, post: Callable[[Finding], object]) -> None:
        self.job, self.step, self.post = job, job.step, post
        self.doubts = list(self.step.doubts)

    def finding(self) -> Finding:
        try:
            return self._search()
        except Malformed as fault:
            if self.step.place.display is None or self.doubts:
                return _undecided(fault.problem)
            return Finding(Outcome(Verdict.ILL_FORMED, fault.problem))
        except Unread as fault:
            return _undecided(fault.problem, open=True)

    def _read(self, left: Tokens, right: Tokens, usage: Usage) -> Iterator[Reading[Claim]]:
        notation = self.job.notation
        return read_equation(left, right, Names(usage, self.job.document, notation.arities), notation)

    def _readings(self) -> Iterator[Reading[Claim]]:
        """If the side before is not read, the step still holds by any other that it may carry on from."""
        step, fault = self.step, None
        try:
            yield from self._read(step.left, step.right, step.usage)
        except Unread as unread:
            fault = unread
        for left in step.others:
            try:
                for reading in self._read(left, step.right, survey([left, step.right])):
                    yield replace(reading, notes=(f"it carries on from line {left[0].line}", *reading.notes))
            except Unread:
                self.doubts.append("it may carry on from a formula that is not read")
        if fault is not None:
            raise fault

    def _search(self) -> Finding:
        """The finding under the first reading that holds, or else under the conventional one."""
        tried: list[tuple[Reading[Claim], Fit | Finding]] = []
        for written in self._readings():
            self.doubts += written.doubts
            for reading in (written, *substituted(written, self.step)):
                result = self._try(reading)
                if isinstance(result, Fit) and result.failure is None:
                    return self._decide(reading, result)
                tried.append((reading, result))
        reading, result = tried[0]
        for other, fit in tried[1:]:
            if isinstance(fit, Fit) and self._is_meant(reading, other, fit):
                return self._false(other, fit)
        if isinstance(result, Finding):
            return result
        self.doubts += [each.outcome.reason for _, each in tried if isinstance(each, Finding) and each.open]
        return self._misnamed(reading, result) or self._false(reading, result)

    def _misnamed(self, reading: Reading[Claim], fit: Fit) -> Finding | None:
        """A false step that holds once the term of a sum is written in the sum's own index."""
        is_withheld = self.step.context.cues & (Cue.DENIED | Cue.TO_SOLVE) or self.doubts
        if is_withheld or not self.step.rewrites or (found := with_index_renamed(reading.value)) is None:
            return None
        claim, index, name = found
        mended = self._try(replace(reading, value=claim))
        if not isinstance(mended, Fit) or mended.failure is not None:
            return None
        reason = f"the index is {index}, but the term is written in {name}, which stands nowhere else"
        note = f"it holds at the first few points with {index} in place of {name}"
        # The fault is in the notation. The claim as data has none, and a recheck would say so.
        read_as = f"it was read as {claim_text(fit.claim)}"
        return Finding(Outcome(Verdict.ILL_FORMED, reason), notes=(read_as, *reading.notes, note))

    def _is_meant(self, written: Reading[Claim], other: Reading[Claim], fit: Fit) -> bool:
        """Whether the step was written under a substitution, though it fails under that too."""
        if other.notes[:-1] != written.notes or not is_plainly_meant(written.value, fit.claim, self.step):
            return False
        return self.step.rewrites or _slip(fit.claim, self.job.timeout / 4) is not None

    def _try(self, reading: Reading[Claim]) -> Fit | Finding:
        claim, notes = reading.value, reading.notes
        if (fault := fault_of(claim, self.step)) is not None:
            verdict = Verdict.ILL_FORMED if fault.certain and not self.doubts else Verdict.UNDECIDED
            return Finding(Outcome(verdict, fault.reason), fault.claim, notes)
        if (name := assertion.rounded_real(claim)) is not None and name not in self.step.context.integers:
            reason = f"{name} is rounded, and need not be an integer: declare its domain with --defs"
            return _undecided(reason, notes=notes, open=True)
        try:
            return domains.fit(claim, self.step.context)
        except exact.Unevaluable as obstacle:
            if names := [each.name for each in claim.sequences if not each.cases]:
                return self._unknown(claim, names, notes)
            return _undecided(str(obstacle), notes=notes, open=True)

    def _decide(self, reading: Reading[Claim], fit: Fit) -> Finding:
        claim, notes = fit.claim, _notes(reading, fit)
        if reading.strained:
            return _undecided(
                "it is false as such a formula is usually read, and holds as noted", claim, notes
            )
        if not self.step.declared and (doubt := assertion.other_meaning(claim, self.step)):
            return _undecided(f"it holds for numbers, but {doubt}: {_SETTLE}", claim, notes)
        outcome = self._engine(claim, lambda interim: self._post(Finding(interim, claim, notes)))
        if outcome.counterexample is not None:
            return self._false(reading, replace(fit, failure=outcome.counterexample), outcome)
        return Finding(outcome, claim, notes)

    def _post(self, finding: Finding) -> None:
        """A refutation does not stand until the step is known to be offered as an identity."""
        if finding.outcome.verdict != Verdict.REFUTED:
            self.post(finding)

    def _engine(self, claim: Claim, interim: Callable[[Outcome], object] = lambda outcome: None) -> Outcome:
        lemmas = bearing_on(claim, self.job.lemmas)
        upto, timeout = self.job.upto, self.job.timeout * 0.9
        return engine.decide(claim, lemmas=lemmas, upto=upto, timeout=timeout, interim=interim)[0]

    def _false(self, reading: Reading[Claim], fit: Fit, outcome: Outcome | None = None) -> Finding:
        claim, notes, failure = fit.claim, _notes(reading, fit), fit.failure
        if arbitrary := [each.name for each in claim.sequences if not each.cases]:
            zeroed = _whatever_the_sequences(claim)
            failure = None if zeroed is None else domains.first_failure(zeroed)
            if zeroed is None or failure is None:
                return self._unknown(claim, arbitrary, notes)
            claim = zeroed
            notes += (f"it is false whatever {listed(arbitrary)} may be, and the values shown are for 0",)
        assert failure is not None
        slip = cache(lambda: _slip(claim, self.job.timeout / 4))
        reason = self._objection(claim, failure, lambda: bool(slip()))
        if reason is None and (outcome := outcome or self._engine(claim)).verdict == Verdict.REFUTED:
            self.post(Finding(outcome, claim, notes))
            outcome = engine.explain(claim, outcome, upto=self.job.upto, timeout=self.job.timeout / 4)
            return Finding(outcome, claim, (*notes, *filter(None, [slip()])))
        reason = "it fails beyond N" if reason is None else f"{reason}: {_SETTLE}"
        return _undecided(reason, claim, (*notes, f"as read, {counterexample_text(failure)}"), open=True)

    def _objection(
        self, claim: Claim, failure: Counterexample, is_near_miss: Callable[[], bool]
    ) -> str | None:
        if self.step.declared:
            return None
        step = self.step
        if not step.rewrites and any(self._holds(*span) for span in step.spans):
            step = replace(step, rewrites=True)
        return assertion.objection(claim, failure, step, is_near_miss) or next(iter(self.doubts), None)

    def _holds(self, left: Tokens, right: Tokens) -> bool:
        with suppress(Unread):
            result = self._try(next(self._read(left, right, self.step.usage)))
            return isinstance(result, Fit) and result.failure is None
        return False

    def _unknown(self, claim: Claim, names: list[str], notes: tuple[str, ...]) -> Finding:
        left, advice = claim.left, f"declare {listed(names)} with --defs"
        if isinstance(left, Term) and left.name in names and self.step.first:
            is_start = not free_symbols(left) and not free_symbols(claim.right)
            if is_start or Cue.DEFINED in self.step.context.cues:
                return Finding(Outcome(Verdict.DEFINITION, f"it gives {to_text(left)} a value"), notes=notes)
        reason = f"nobody defined {listed(names)}, and it is not shown for every sequence: {advice}"
        return _undecided(reason, claim, notes)


def _notes(reading: Reading[Claim], fit: Fit) -> tuple[str, ...]:
    source = f"the domain is {fit.source}" if fit.claim.domain.variables else ""
    return tuple(filter(None, [*reading.notes, source, fit.remark]))


def _slip(claim: Claim, seconds: float) -> str | None:
    with suppress(OutOfTime), time_limit(seconds):
        return find_slip(claim)
    return None


def _whatever_the_sequences(claim: Claim) -> Claim | None:
    """The claim with 0 for its arbitrary sequences, if they are proved to cancel."""
    arbitrary = {each.name for each in claim.sequences if not each.cases}
    gap = claim.left - claim.right

    def zeroed(expr: Expr) -> Expr:
        return Num(0) if isinstance(expr, Term) and expr.name in arbitrary else map_children(expr, zeroed)

    same = replace(claim, left=gap, right=zeroed(gap))
    with suppress(exact.Unevaluable, search.NoProof):
        if domains.first_failure(same) is None and engine.prove(same, {}):
            zero = (Case((), Num(0)),)
            return replace(
                claim, sequences=tuple(replace(each, cases=each.cases or zero) for each in claim.sequences)
            )
    return None
