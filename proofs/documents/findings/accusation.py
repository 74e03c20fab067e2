"""What to say of a step that is false as read: a fault, a suspect, or nothing against it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from proofs import engine
from proofs.claims.analytic import is_analytic, is_asymptotic
from proofs.claims.claim import Claim
from proofs.claims.expr import Term, free_symbols
from proofs.claims.verdict import Counterexample, Excuse, Outcome, Verdict
from proofs.documents.context.cues import Cue
from proofs.documents.context.roles import Role
from proofs.documents.findings import assertion, bounds, excuses, sequences
from proofs.documents.findings.finding import Finding, Job, undecided
from proofs.documents.findings.near_misses import NearMiss, near_miss
from proofs.notation.english import counterexample_text, listed
from proofs.notation.latex.moments import is_moment
from proofs.notation.latex.signs import STACKS
from proofs.notation.text.printer import to_text
from proofs.policy.readings import Choice, suspected

SETTLE = "if it is an identity, declare that for its lines with --defs"


class Accusation:
    """`post` is given the refutation before it is explained."""

    def __init__(
        self, job: Job, choice: Choice, notes: tuple[str, ...], post: Callable[[Finding], object]
    ) -> None:
        self.job, self.step, self.cues = job, job.step, job.context.cues
        self.choice, self.notes, self.post = choice, notes, post

    @cached_property
    def _slip(self) -> NearMiss | None:
        claim = self.choice.fit.claim
        return (
            near_miss(claim, self.job.timeout / 4)
            if claim.relation == "=" and not is_asymptotic(claim)
            else None
        )

    @property
    def _is_telling(self) -> bool:
        return self._slip is not None and self._slip.telling

    def finding(self) -> Finding:
        claim, failure = self.choice.fit.claim, self.choice.fit.failure
        if names := claim.arbitrary:
            if failure is None or (zeroed := sequences.whatever_the_sequences(claim)) is None:
                return self._about_unknowns(claim, names)
            self.notes += (f"it is false whatever {listed(names)} may be, and the values shown are for 0",)
            claim, failure = zeroed
            self.choice = replace(self.choice, outcome=None)
        assert failure is not None
        if not self.job.context.declared:
            reason = (
                bounds.disowned(claim, failure, self.step, self.job.context) if is_analytic(claim) else None
            )
            if (reason := reason or self._disowned(claim)) is not None:
                return self._let_go(reason, claim, failure)
            if found := self._excuses(claim, failure):
                return self._excused(claim, failure, found)
        return self._refuted(claim, failure)

    def _disowned(self, claim: Claim) -> str | None:
        return assertion.disowned(claim, self.step, self.cues, lambda: self._slip is not None)

    def _excuses(self, claim: Claim, failure: Counterexample) -> list[Excuse]:
        if is_asymptotic(claim):
            return [*self.choice.doubts, *self.step.doubts]
        if claim.relation == "=":
            reservation = assertion.reservation(claim, self.step, self.cues, self._slip is not None)
        else:
            reservation = next(bounds.reservations(claim, self.step, self.job.context), None)
        if reservation is not None and reservation.innocent and not self._is_telling:
            return [reservation]
        found = [*excuses.from_context(claim, failure, self.step, self.job.context), *self.choice.excuses()]
        if Cue.PARITY in self.cues:
            found = [
                each._replace(innocent=True) if each.unless.endswith(("is odd", "is even")) else each
                for each in found
            ]
        return sorted(
            [*found, *filter(None, [reservation]), *self.step.doubts], key=lambda each: not each.shown
        )

    def _excused(self, claim: Claim, failure: Counterexample, found: list[Excuse]) -> Finding:
        """An innocent excuse is believed if it was shown, or if the step is no near miss."""
        innocent = [each for each in found if each.innocent] or found * is_asymptotic(claim)
        if innocent and (innocent[0].shown or not self._is_telling):
            return self._let_go(f"it is false as read, and no error if {innocent[0].unless}", claim, failure)
        likelihood = 2 * self._is_telling + (not innocent and not found[0].shown)
        return self._suspect(claim, failure, found[0].unless, likelihood)

    def _suspect(self, claim: Claim, failure: Counterexample, unless: str, likelihood: int) -> Finding:
        return Finding(suspected(failure, unless, likelihood), claim, self._with_hint())

    def _let_go(self, reason: str, claim: Claim, failure: Counterexample) -> Finding:
        own = self.choice.outcome
        shown = own.reason if own is not None and is_asymptotic(claim) else counterexample_text(failure)
        notes = (*self.notes, f"as read, {shown}")
        # The record keeps the claim as read, and not one with 0 for its unknowns.
        return undecided(f"{reason}: {SETTLE}", self.choice.fit.claim, notes, open=True)

    def _with_hint(self) -> tuple[str, ...]:
        return (*self.notes, self._slip.hint) if self._slip else self.notes

    def _refuted(self, claim: Claim, failure: Counterexample) -> Finding:
        upto = max([self.job.upto, *map(abs, failure.point.values())])
        outcome = self.choice.outcome or engine.decide(claim, upto=upto, timeout=self.job.timeout * 0.9)[0]
        if outcome.verdict != Verdict.REFUTED:
            return self._let_go("its counterexample was not confirmed", claim, failure)
        finding = Finding(outcome, claim, self._with_hint(), near_miss=self._is_telling)
        self.post(finding)
        return replace(
            finding, outcome=engine.explain(claim, outcome, upto=self.job.upto, timeout=self.job.timeout / 4)
        )

    def _about_unknowns(self, claim: Claim, names: list[str]) -> Finding:
        left, step = claim.left, self.step
        is_head = isinstance(left, Term) and left.name in names and step.first
        is_value = not free_symbols(left - claim.right) and not self.choice.reading.unread
        is_value &= isinstance(left, Term) and bool(left.args) and not is_moment(left.name)
        is_value &= isinstance(left, Term) and "\\" + left.name not in STACKS
        if is_head and (self.job.context.role == Role.DEFINES or is_value):
            return Finding(Outcome(Verdict.DEFINITION, f"it gives {to_text(left)} a value"), notes=self.notes)
        if self.choice.fit.failure is not None and step.sign and self._disowned(claim) is None:
            found = self._by_usual_meaning() or (None if is_head else self._by_instance(claim, names))
            if found is not None:
                return found
        if self.choice.reading.unread:
            return undecided(self.choice.reading.unread[0], claim, self.notes)
        return undecided(sequences.nobody_defined(claim), claim, self.notes)

    def _by_usual_meaning(self) -> Finding | None:
        """A near miss with H or F as the usual sequence, which the text has not named."""
        for rival in self.choice.rivals:
            claim, failure = rival.fit.claim, rival.fit.failure
            if failure is None or claim.arbitrary:
                continue
            if (slip := near_miss(claim, self.job.timeout / 4)) is not None and slip.telling:
                outcome = suspected(failure, "a letter in it has another meaning than the usual one", 2)
                return Finding(outcome, claim, (*rival.reading.notes, slip.hint))
        return None

    def _by_instance(self, claim: Claim, names: list[str]) -> Finding | None:
        """The step nearly holds for every sequence, or the text says nothing of its sequences."""
        is_link = self.step.rewrites and not self.step.first
        is_balanced = sequences.names_in(claim.left) == sequences.names_in(claim.right)
        # Roots and logarithms have laws of their own, and so have probabilities.
        is_link &= (
            not self.choice.reading.unread and not self.choice.doubts and not any(map(is_moment, names))
        )
        is_free = is_link and is_balanced and self.job.document.subjects.isdisjoint(name[0] for name in names)
        if Cue.ARBITRARY in self.cues and not self.choice.reading.unread:
            is_free = is_balanced = True
        if (
            not is_balanced
            or not (is_free or self._is_telling)
            or (found := sequences.for_instance(claim)) is None
        ):
            return None
        self.notes += (f"the values shown are for {listed(sequences.values_text(found[0], names))}",)
        return self._suspect(
            *found,
            f"it rests on what {listed(names)} stand{'s' * (len(names) == 1)} for",
            1 + self._is_telling,
        )
