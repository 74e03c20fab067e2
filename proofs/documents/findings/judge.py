"""The verdict on one step. Its claim is fixed by the text, and only then evaluated."""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from proofs import engine
from proofs.claims.analytic import is_analytic, is_asymptotic
from proofs.claims.claim import Claim
from proofs.claims.verdict import OPEN, Excuse, Outcome, Verdict
from proofs.claims.wellformed import defect
from proofs.documents.context.conditions import Assignment
from proofs.documents.context.cues import Cue
from proofs.documents.context.facts import Basis
from proofs.documents.context.lemmas import bearing_on
from proofs.documents.findings import bounds, sequences
from proofs.documents.findings.accusation import SETTLE, Accusation
from proofs.documents.findings.faults import is_certain, with_index_renamed
from proofs.documents.findings.finding import Finding, Job, names_for, undecided
from proofs.documents.findings.given import given_for, source_of_domain
from proofs.documents.findings.other_meanings import may_diverge, other_meaning
from proofs.documents.findings.prose import MAPS_AND_MEMBERS, is_bound_in_passing, no_claim, unless_supposed
from proofs.documents.findings.substitution import substituted, used_values, values_for
from proofs.documents.findings.under_facts import Grounded
from proofs.documents.steps.links import EQUALS
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.ellipsis import NoPattern
from proofs.notation.latex.signs import CLAIMING, DEFINES, is_letter
from proofs.notation.latex.tokens import Malformed, Tokens, Unread, source_text
from proofs.notation.text.printer import claim_text
from proofs.policy.domains import Fit, Given, fitted, widest
from proofs.policy.readings import Choice, choose
from proofs.policy.trial import is_hopeless
from proofs.runtime.deadline import OutOfTime, time_limit

_MENDING_SECONDS = 3
_READINGS_TRIED = 4
_DECIDED = (Verdict.PROVED, Verdict.CHECKED, Verdict.REFUTED)
_ASSERTS_NOTHING = Outcome(Verdict.NO_CLAIM, "the display holds no equation")


def at_sight(job: Job) -> Finding | None:
    """The finding on a step that needs no evaluation."""
    step = job.step
    if step.problem is not None:
        return undecided(step.problem)
    if not step.sign:
        return None if step.left else Finding(_ASSERTS_NOTHING)
    if step.sign == DEFINES:
        return Finding(Outcome(Verdict.DEFINITION, "the sign marks a definition"), open=True)
    if step.sign in MAPS_AND_MEMBERS:
        return Finding(Outcome(Verdict.NO_CLAIM, f"the sign {step.sign} states no identity or bound"))
    if step.sign not in CLAIMING:
        return undecided(f"the relation {step.sign} is not an identity, and is not checked")
    if not step.left:
        return undecided("no formula was found that this one carries on")
    if job.context.declared is False:
        return Finding(Outcome(Verdict.NO_CLAIM, "it is declared not to be an identity"), open=True)
    if Cue.OPERATOR in job.context.cues and step.sign in EQUALS:
        return Finding(Outcome(Verdict.DEFINITION, "it defines an operator"))
    if (prose := no_claim(step)) is not None:
        return Finding(Outcome(Verdict.NO_CLAIM, prose), open=True)
    name = source_text(step.left)
    if (
        is_letter(name)
        and step.sign in EQUALS
        and step.first
        and not job.basis.facts
        and all(each.text != name for each in step.right)
    ):
        return Finding(Outcome(Verdict.DEFINITION, f"it gives {name} a value"), open=True)
    if name == source_text(step.right) and len(step.left) == 1:
        return Finding(Outcome(Verdict.NO_CLAIM, "its sides are the same"))
    return None


def judge(job: Job, post: Callable[[Finding], object] = lambda finding: None) -> Finding:
    """`post` is given the finding that would stand if the work were cut off."""
    try:
        with time_limit(job.timeout):
            finding = at_sight(job) or Judge(job, post).finding()
    except OutOfTime:
        finding = Finding(Outcome(Verdict.UNDECIDED, "time ran out", timed_out=True))
    except RecursionError:
        finding = undecided("the formula is nested too deeply")
    if job.step.sign or job.step.problem is not None:
        return unless_supposed(finding, job.step, job.context)
    is_step = finding.outcome.verdict in _DECIDED
    if not is_step and not finding.outcome.suspect:
        return Finding(_ASSERTS_NOTHING)
    return replace(finding, notes=("no = is printed: it carries on from the display before", *finding.notes))


def _leaves_open(finding: Finding) -> bool:
    """A refutation is open to a second reading too."""
    return finding.outcome.verdict in (*OPEN, Verdict.REFUTED) and not finding.outcome.timed_out


class Judge:
    def __init__(self, job: Job, post: Callable[[Finding], object] = lambda finding: None) -> None:
        self.job, self.step, self.context = job, job.step, job.context
        self.post: Callable[[Finding], object] = lambda finding: post(self._with_grounds(finding))
        self.reader = Grounded(
            job.basis, names_for(job), job.context.notation, CLAIMING.get(job.step.sign, "=")
        )
        self._end = time.monotonic() + job.timeout * 0.9
        self._values: list[Assignment] = []

    def on(self, basis: Basis) -> Judge:
        other = Judge(replace(self.job, basis=basis))
        other.reader = self.reader.on(basis)
        return other

    def finding(self) -> Finding:
        """What holds for unknown functions needs no theory, so an equation is first read without one."""
        plain = self._finding() if self.reader.relation == "=" else None
        if plain is not None and (not _leaves_open(plain) or not self.step.sign or not self._reads_further()):
            return plain
        self._be_analytic(True)
        if plain is not None:
            self.post(plain)
        found = self._finding()
        is_news = found.outcome.verdict in _DECIDED or found.outcome.suspect
        if plain is None or (
            is_news and (plain.outcome.verdict != Verdict.CHECKED or found.outcome.verdict == Verdict.PROVED)
        ):
            return found
        is_read = (
            found.claim is not None and found.outcome.verdict == plain.outcome.verdict == Verdict.UNDECIDED
        )
        return replace(found, open=plain.open) if is_read else plain

    def _be_analytic(self, analytic: bool) -> None:
        self.reader.names, self._values = replace(self.reader.names, analytic=analytic), []

    def _reads_further(self) -> bool:
        if not self.reader.may_read_further(self.step.left, self.step.right):
            return False
        claims: list[Claim | None] = []
        for analytic in (False, True):
            self._be_analytic(analytic)
            try:
                claims.append(next(self.reader.read(self.step.left, self.step.right)).value)
            except Unread:
                claims.append(None)
        return claims[1] is not None and claims[0] != claims[1]

    def _finding(self) -> Finding:
        try:
            written = self._read(self.step.left, self.step.right)
        except NoPattern as fault:
            return self._with_broken_pattern() or undecided(fault.problem, open=True)
        except Malformed as fault:
            if self.step.place.display is None or self.step.doubts:
                return undecided(fault.problem)
            return Finding(Outcome(Verdict.ILL_FORMED, fault.problem))
        except Unread as fault:
            return undecided(fault.problem, open=True)
        if bounds.is_a_condition(written[0].value, self.step):
            return Finding(Outcome(Verdict.NO_CLAIM, "it is a condition on its letters"))
        if (
            obstacle := bounds.unclear_growth(widest(written[0].value, self._given(written[0].value)))
        ) is not None:
            return undecided(obstacle)
        if isinstance(choice := self._with_values(written, self._choose), Finding):
            return choice
        if choice.fit.holds and choice.outcome is not None:
            return self._with_grounds(self._holding(choice.reading, choice.fit, choice.outcome))
        return self._with_grounds(self._failing(replace(choice, doubts=(*self.job.doubts, *choice.doubts))))

    def trial(self, if_false: bool = False) -> Choice | None:
        """How it fares at its first few points, if it uses a fact. This guides the choice of facts.

        A plain failure is None, unless it is wanted `if_false`.
        """
        self._be_analytic(False)
        plain = self._trial(if_false) if self.reader.relation == "=" else None
        if (plain is not None and plain.fit.holds) or (
            self.reader.relation == "=" and not self._reads_further()
        ):
            return plain
        self._be_analytic(True)
        return self._trial(if_false) or plain

    def _trial(self, if_false: bool) -> Choice | None:
        def tried(readings: list[Reading[Claim]]) -> Choice:
            fair = [each for each in readings if not each.strain][:_READINGS_TRIED]
            given = [replace(self._given(each.value), needs=each.needs) for each in fair]
            claims = [widest(each.value, own) for each, own in zip(fair, given, strict=True)]
            if is_asymptotic(claims[0]) and claims[0].arbitrary:
                return Choice(fair[0], Fit(claims[0], obstacle="it cannot be tried"), given[0])
            if not (if_false and sequences.may_be_refuted(claims[0])) and all(map(is_hopeless, claims)):
                return Choice(fair[0], Fit(claims[0], obstacle="it fails"), given[0])
            return choose(fair, self._given, lambda *_: Outcome(Verdict.CHECKED, ""))

        with suppress(Unread):
            written = self._read(self.step.left, self.step.right)
            choice = (
                self._with_values(written, tried) if self.reader.used or not self.job.basis.facts else None
            )
            return choice if isinstance(choice, Choice) and choice.fit.obstacle is None else None
        return None

    def _with_values(
        self, written: list[Reading[Claim]], chosen: Callable[[list[Reading[Claim]]], Choice]
    ) -> Choice | Finding:
        """What holds without the values in scope holds with them, and the fewer it needs the better."""
        choice, claim = chosen(written), written[0].value
        values = values_for(claim, self.step, self.context)
        groups = [[each] for each in reversed(values) if each.name in claim.symbols]
        for group in [*groups, values] if groups else []:
            readings = [substituted(each, group) for each in written]
            if choice.fit.holds or readings[0].value == choice.reading.value:
                continue
            if (
                self.reader.relation == "="
                and readings[0].value.left == readings[0].value.right
                and not self.reader.used
            ):
                return Finding(
                    Outcome(Verdict.DEFINITION, f"{readings[0].notes[-1]}, its sides are the same")
                )
            self._values = used_values(claim, group)
            choice = chosen(readings)
            if any(not (each.near or each.supposed) for each in group):
                doubt = Excuse(
                    f"a letter has another value here than at line {group[-1].line}",
                    innocent=not self.step.rewrites,
                )
                choice = replace(choice, doubts=(*choice.doubts, doubt))
        return choice

    def _with_grounds(self, finding: Finding) -> Finding:
        steps = (name for fact in self.reader.used for name in fact.steps)
        origins = {
            name: tuple(dict.fromkeys(step for fact in facts for step in fact.steps))
            for name, facts in self.reader.origins.items()
        }
        return replace(
            finding, rests_on=tuple(dict.fromkeys(steps)), origins=origins, values=tuple(self._values)
        )

    def _with_broken_pattern(self) -> Finding | None:
        """The pattern is a guess, so that it can make a suspect and nothing else."""
        with suppress(Unread, OutOfTime), time_limit(min(self.job.timeout / 2, _MENDING_SECONDS)):
            reading = self._read(self.step.left, self.step.right, mends=True)[0]
            given = given_for(reading.value, self.context)
            if (fit := fitted(reading.value, given)).failure is not None:
                choice = Choice(reading, fit, given, doubts=reading.doubts)
                finding = Accusation(self.job, choice, self._notes(reading, fit), lambda _: None).finding()
                return finding if finding.outcome.suspect else None
        return None

    def _read(self, left: Tokens, right: Tokens, mends: bool = False) -> list[Reading[Claim]]:
        self.reader.names = replace(self.reader.names, mends=mends)
        try:
            return list(self.reader.read(left, right))
        finally:
            self.reader.names = replace(self.reader.names, mends=False)

    def _given(self, claim: Claim) -> Given:
        return given_for(claim, self.context)

    def _choose(self, readings: list[Reading[Claim]]) -> Choice:
        return engine.judge(
            readings,
            self._given,
            lemmas=lambda claim: bearing_on(claim, self.job.lemmas),
            upto=self.job.upto,
            timeout=self._time_left,
            interim=self._interim,
        )

    def _interim(self, reading: Reading[Claim], fit: Fit, outcome: Outcome) -> None:
        if outcome.verdict == Verdict.CHECKED and self.step.sign:
            self.post(self._holding(reading, fit, outcome))

    def _notes(self, reading: Reading[Claim], fit: Fit) -> tuple[str, ...]:
        return tuple(filter(None, [*reading.notes, source_of_domain(fit.claim, self.context), fit.remark]))

    def _holding(self, reading: Reading[Claim], fit: Fit, outcome: Outcome) -> Finding:
        notes = self._notes(reading, fit)
        if not self.context.declared and (doubt := other_meaning(fit.claim, self.step, self.context.cues)):
            return undecided(f"it holds for numbers, but {doubt}: {SETTLE}", fit.claim, notes)
        if reading.one_way and may_diverge(fit.claim):
            return undecided(
                r"\infty is not read: a sum is taken apart, and the parts may diverge", fit.claim, notes
            )
        is_settled = outcome.verdict != Verdict.CHECKED or outcome.timed_out or is_analytic(fit.claim)
        if not is_settled and (wider := sequences.with_symbols(fit.claim)) is not None:
            found = engine.decide(wider[0], upto=self.job.upto, timeout=self._time_left())[0]
            if found.verdict == Verdict.PROVED:
                return Finding(found, wider[0], (*notes, wider[1]), raised=fit.raised)
        if outcome.verdict == Verdict.CHECKED and sequences.rounds_unknowns(fit.claim):
            return undecided("nobody defined what it rounds, which may be an integer", fit.claim, notes)
        return Finding(outcome, fit.claim, notes, raised=fit.raised)

    def _time_left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def _failing(self, choice: Choice) -> Finding:
        claim, job = choice.fit.claim, self.job
        if is_bound_in_passing(self.step):
            return undecided("it does not hold throughout")
        if (reason := defect(claim)) is not None:
            certain = is_certain(claim, self.step, self.context) and not (self.step.doubts or choice.doubts)
            certain &= not (choice.reading.unread or choice.reading.one_way or job.basis.facts)
            return Finding(
                Outcome(Verdict.ILL_FORMED if certain else Verdict.UNDECIDED, reason),
                claim,
                choice.reading.notes,
            )
        if choice.reading.one_way:
            return undecided(choice.reading.one_way, claim, choice.reading.notes)
        if choice.fit.obstacle is not None and not claim.arbitrary:
            return undecided(choice.fit.obstacle, claim, choice.reading.notes, open=True)
        if (
            claim.relation != "="
            and Cue.EVENTUALLY in self.context.cues
            and (later := self._eventually(choice))
        ):
            return later
        if is_analytic(claim) and claim.arbitrary:
            return undecided(
                (*choice.reading.unread, sequences.nobody_defined(claim))[0], claim, choice.reading.notes
            )
        if (misnamed := self._misnamed(choice)) is not None:
            return misnamed
        if (
            not self.step.rewrites
            and claim.relation == "="
            and any(self._holds(*span) for span in self.step.spans)
        ):
            job = replace(job, step=replace(self.step, rewrites=True))
        return Accusation(job, choice, self._notes(choice.reading, choice.fit), self.post).finding()

    def _eventually(self, choice: Choice) -> Finding | None:
        """A bound that the text states for large values, from where it holds."""
        claim, failure = choice.fit.claim, choice.fit.failure
        later = None if failure is None else engine.later_domain(claim, failure, self.job.upto)
        if later is None:
            return None
        fit = Fit(replace(claim, domain=later), remark="the text says for large values, and these are they")
        outcome = engine.decide(fit.claim, upto=self.job.upto, timeout=self._time_left())[0]
        return self._holding(choice.reading, fit, outcome) if outcome.verdict == Verdict.PROVED else None

    def _holds(self, left: Tokens, right: Tokens) -> bool:
        """If the sides around a slip agree, the chain is a calculation."""
        with suppress(Unread):
            return self._is_true(self._read(left, right)[0].value)
        return False

    def _is_true(self, claim: Claim) -> bool:
        return fitted(claim, given_for(claim, self.context)).holds

    def _misnamed(self, choice: Choice) -> Finding | None:
        """A false step that holds once the term of a sum is written in the sum's own index."""
        is_withheld = self.context.cues & (Cue.DENIED | Cue.TO_SOLVE) or self.step.doubts or choice.doubts
        if (
            is_withheld
            or not self.step.rewrites
            or (found := with_index_renamed(choice.reading.value)) is None
        ):
            return None
        claim, index, name = found
        if not self._is_true(claim):
            return None
        reason = f"the index is {index}, but the term is written in {name}, which stands nowhere else"
        note = f"it holds at the first few points with {index} in place of {name}"
        # The fault is in the notation. The claim as data has none, and a recheck would say so.
        read_as = f"it was read as {claim_text(choice.fit.claim)}"
        return Finding(Outcome(Verdict.ILL_FORMED, reason), notes=(read_as, *choice.reading.notes, note))
