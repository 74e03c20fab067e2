"""The job of `check`, run in a worker: from the text that was typed to an answer."""

from __future__ import annotations

import re
import time
from collections.abc import Callable
from dataclasses import replace

from proofs import engine
from proofs.claims import assumed
from proofs.claims.claim import Claim, Domain
from proofs.claims.verdict import Outcome, Verdict
from proofs.commands.answer import Answer, point_text
from proofs.commands.fit import at_start, fit_domain
from proofs.commands.request import Request
from proofs.notation.functions import ABBREVIATIONS, BY_LETTER
from proofs.notation.text.parser import ParseError, parse_claim, parse_domain
from proofs.notation.text.printer import claim_text, domain_text
from proofs.notation.text.vocabulary import maybe_constants
from proofs.runtime import workers
from proofs.runtime.deadline import time_limit

#: A refutation is not kept waiting longer than this for the difference of its sides.
_EXPLAINING_SECONDS = 12
_PENDING = Outcome(Verdict.UNDECIDED, "no verdict was reached")


def check(request: Request) -> Answer:
    """Raises `ParseError`."""
    remaining, domain, text = clock(request), read_domain(request), request.text.strip()
    if request.latex or is_latex(text):
        from proofs.commands.ambiguous import judge_readings

        return judge_readings(text, domain, lambda claim, post: judge(claim, request, remaining, post))
    return judge(parse_claim(text, domain, opaque=True), request, remaining)


def is_latex(text: str) -> bool:
    """Braces after ^ or _ are a sign of LaTeX too, unless a sum is written in SymPy's way."""
    braced = re.search(r"[_^]\{", text) and not re.search(r"(?:[Ss]um|[Pp]roduct)\(", text)
    # A lone dollar sign at the end is Maxima's.
    return bool(braced or re.search(r"\\|\$.", text, re.DOTALL))


def clock(request: Request) -> Callable[[], float]:
    """A function that tells how many seconds are left."""
    end = time.monotonic() + request.timeout
    return lambda: max(0.0, end - time.monotonic())


def read_domain(request: Request) -> Domain:
    try:
        return parse_domain((request.domain or "").strip())
    except ParseError as error:
        raise ParseError(f"in the domain: {error.problem}", error.text, error.position) from error


def as_read(claim: Claim, request: Request) -> Answer:
    """How the claim was read, with no verdict yet."""
    given, remarks = request.domain is not None, []
    if given and (loose := [name for name in assumed.integer_symbols(claim) if name in claim.indeterminates]):
        remarks.append(f"not in the domain, so not taken for an integer: {', '.join(loose)}")
    if letters := maybe_constants(claim):
        remarks.append(f"read as an indeterminate, not as a particular number: {', '.join(letters)}")
    for sequence in claim.sequences:
        advice = (
            f": write {usual.name}(...) if you meant that" if (usual := BY_LETTER.get(sequence.name)) else ""
        )
        remarks.append(f"{sequence.name}(...) was read as an arbitrary sequence{advice}")
    if spelled := [name for name in ABBREVIATIONS if re.search(rf"\b{name}[(\[]", request.text)]:
        remarks.append(f"written out by the built-in functions, as for integers: {', '.join(spelled)}")
    text, domain = claim_text(claim), domain_text(claim.domain)
    return Answer(_PENDING, text, domain, not given, claim.indeterminates, tuple(remarks))


def judge(
    claim: Claim,
    request: Request,
    remaining: Callable[[], float],
    post: Callable[[Answer], None] = workers.post,
) -> Answer:
    """`post` is given each verdict that would stand if the job were stopped."""
    remarks: tuple[str, ...] = ()
    if request.domain is None:
        claim = assumed.assume_domain(claim)
        post(as_read(claim, request))
        with time_limit(remaining() / 4):
            claim, remarks = fit_domain(claim)
    blank = as_read(claim, request)

    def reached(outcome: Outcome) -> Answer:
        # That a claim fails outside its domain is news only if it holds within.
        shown = blank.remarks + (remarks if outcome.verdict in (Verdict.PROVED, Verdict.CHECKED) else ())
        answer = replace(blank, outcome=outcome, remarks=shown)
        post(answer)
        return answer

    reached(_PENDING)
    outcome, _ = engine.decide(claim, upto=request.upto, timeout=remaining(), interim=reached)
    if request.sympy:
        reached(outcome)
        outcome = engine.with_sympy(claim, outcome, timeout=remaining())
    if outcome.counterexample is None:
        return reached(outcome)
    example = outcome.counterexample
    reached(outcome)
    outcome = engine.explain(claim, outcome, upto=request.upto, timeout=min(remaining(), _EXPLAINING_SECONDS))
    if request.domain is None and outcome.holds_for is not None and at_start(example, claim.domain):
        reason = f"no domain was given, and the claim does not hold as early as {point_text(example.point)}"
        outcome = Outcome(Verdict.UNDECIDED, reason, holds_for=outcome.holds_for)
    return reached(outcome)
