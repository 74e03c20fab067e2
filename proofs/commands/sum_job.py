"""The job of `sum`, run in a worker: propose a closed form, word it well, and judge it like any claim."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from proofs import engine, search
from proofs.claims.claim import Claim, Domain, sequences_of
from proofs.claims.verdict import Outcome, Verdict
from proofs.claims.wellformed import defect
from proofs.commands import Status
from proofs.commands.answer import Answer
from proofs.commands.check_job import answer_to, as_read, clock, given_by, is_latex, read_domain
from proofs.commands.request import Request
from proofs.notation.english import point_text
from proofs.notation.latex.choices import Reading
from proofs.notation.text.parser import ParseError, parse_expression
from proofs.notation.text.printer import domain_text, to_text
from proofs.policy.domains import fitted, widest
from proofs.runtime import workers
from proofs.runtime.deadline import OutOfTime, time_limit
from proofs.search import forms
from proofs.witnesses import exact

_MAX_WORDINGS = 2
_AFTERTHOUGHT_SECONDS = 15


def find_sum(request: Request) -> Answer:
    """Raises `ParseError`."""
    remaining, question = clock(request), _read(request.text.strip(), read_domain(request))
    given = given_by(request)
    question = widest(question, given)
    blank = replace(as_read(question, request), claim=to_text(question.left))
    if (fault := defect(question)) is not None:
        return replace(blank, outcome=Outcome(Verdict.ILL_FORMED, fault))
    workers.post(blank)
    try:
        with time_limit(remaining() * 0.75):
            question = fitted(question, given).claim
            claim = replace(question, right=forms.propose(question.left, question.domain, question.sequences))
    except search.NoProof as failure:
        blank = replace(blank, outcome=Outcome(Verdict.UNDECIDED, f"no closed form was found: {failure}"))
        workers.post(blank)
        with time_limit(min(remaining(), _AFTERTHOUGHT_SECONDS)):
            if (reason := _why_valueless(question, request)) is not None:
                return replace(blank, outcome=Outcome(Verdict.UNDECIDED, reason))
            return replace(blank, remarks=(*blank.remarks, *_in_simpler_sums(question, request)))
    except OutOfTime:
        return replace(blank, outcome=Outcome(Verdict.UNDECIDED, "no closed form was found", timed_out=True))
    with time_limit(remaining() / 2):
        *shorter, plain = forms.reworded(claim)
    answers = []
    for each in [*shorter[:_MAX_WORDINGS], plain]:
        answers.append(_judge_form(each, request, remaining, blank))
        if answers[-1].status == Status.PROVED:
            return answers[-1]
    return answers[0]


def _read(text: str, domain: Domain) -> Claim:
    """The expression, on both sides of a claim."""
    if not is_latex(text):
        expr = parse_expression(text, variables=(*domain.variables, *domain.reals), opaque=True)
        return Claim(expr, expr, domain, sequences_of([expr]))
    from proofs.notation.latex.equation import parse_latex_claim

    try:
        claim = parse_latex_claim(f"0={text}", domain)
    except ParseError as error:
        raise ParseError(error.problem, text, max(0, error.position - 2)) from error
    return replace(claim, left=claim.right)


def _why_valueless(question: Claim, request: Request) -> str | None:
    with suppress(exact.Unevaluable, OutOfTime):
        if (example := exact.check(question, request.upto).counterexample) is not None:
            return "the expression has no value" + f" at {point_text(example.point)}" * bool(example.point)
    return None


def _in_simpler_sums(question: Claim, request: Request) -> list[str]:
    """A remark that gives the expression in simpler sums, if that is proved."""
    with suppress(OutOfTime):
        if (form := forms.reduction(question.left, question.domain)) is not None:
            claim = fitted(replace(question, right=form), given_by(request)).claim
            claim = forms.reworded(claim)[0]
            if engine.decide(claim, upto=request.upto)[0].verdict == Verdict.PROVED:
                return [f"in simpler sums, proved for {domain_text(claim.domain)}: {to_text(claim.right)}"]
    return []


def _judge_form(claim: Claim, request: Request, remaining: Callable[[], float], blank: Answer) -> Answer:
    """The form is the tool's own proposal, so that its failure is no verdict on the user's sum."""
    form = to_text(claim.right)

    def post(answer: Answer) -> None:
        if answer.outcome is not None and answer.outcome.verdict == Verdict.CHECKED:
            workers.post(replace(answer, closed_form=form))

    answer = answer_to([Reading(claim)], request, remaining, post)
    assert answer.outcome is not None
    later, suspect = answer.outcome.holds_for, answer.outcome.suspect
    if (example := suspect.counterexample if suspect else answer.outcome.counterexample) is not None:
        where = f" at {point_text(example.point)}" if example.point else ""
        reason = f"no closed form was found: the one candidate fails{where}"
        if later is not None:
            reason = f"the form {form} is proved for {later}, but fails{where}"
        if suspect is not None:
            reason = f"no closed form was found: {form} holds only if {suspect.unless}"
        if example.left == "undefined":
            reason = f"the expression has no value{where}"
        return replace(blank, outcome=Outcome(Verdict.UNDECIDED, reason))
    if answer.outcome.verdict == Verdict.UNDECIDED:
        return replace(answer, remarks=(*answer.remarks, "the right side is only a candidate"))
    return replace(answer, closed_form=form)
