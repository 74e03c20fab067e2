"""Private. Closed forms for people to read. Nothing here is trusted: whoever shows a form proves it first."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from proofs.claims.claim import Claim
from proofs.claims.expr import Num
from proofs.runtime.deadline import OutOfTime
from proofs.search.forms.proposals import propose, reduction
from proofs.witnesses import exact

__all__ = ["propose", "reduction", "reworded"]

_TRIAL_UPTO = 10


def reworded(claim: Claim) -> list[Claim]:
    """The claim with its right side as a person would write it, the best wording first.

    Wordings that fail at a small point are left out, unless all do: then the domain is too wide.
    """
    if isinstance(claim.right, Num):
        return [claim]
    # Importing SymPy takes longer than most proofs do.
    from proofs.search.forms.rewritings import wordings

    claims = [replace(claim, right=form) for form in wordings(claim.right, claim.domain)]
    return [each for each in claims if _holds_early(each)] or claims


def _holds_early(claim: Claim) -> bool:
    with suppress(exact.Unevaluable, OutOfTime):
        return exact.check(claim, _TRIAL_UPTO).counterexample is None
    return False
