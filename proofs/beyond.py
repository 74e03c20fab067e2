"""Private. What the engine does differently for a claim that goes beyond rational identities.

The theories and their search are imported only when one is met.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from flint import fmpz_poly

from proofs import kernel
from proofs.claims.analytic import growing_variable, is_growth, is_order
from proofs.claims.claim import Claim
from proofs.claims.expr import Binder, Operation, contains, walk
from proofs.claims.verdict import Certificate, Counterexample, Coverage, Outcome, Verdict
from proofs.kernel.index import polynomial
from proofs.notation.english import listed
from proofs.notation.text.printer import to_text
from proofs.runtime.deadline import OutOfTime
from proofs.search import NoProof, suspects
from proofs.witnesses import exact, points

_FARTHEST_POWER, _SWEPT, _MOST_SIZES = 200, 3_000, 16


def find_certificate(claim: Claim, steps: int) -> Certificate:
    from proofs.search import analysis

    return analysis.find_certificate(claim, steps)


def excluded_values(claim: Claim) -> tuple[str, ...]:
    from proofs.search import analysis

    return analysis.excluded_values(claim)


def proved_by(theorem: kernel.Theorem, coverage: Coverage) -> str:
    if not theorem.theories:
        witness = "exact check" if coverage.digits is None else "values"
        return f"the kernel accepted a proof for the whole domain, and the {witness} agreed"
    name = growing_variable(theorem.claim) if is_growth(theorem.claim) else None
    where = f"as {name} goes to infinity" if name else "for the whole domain"
    where += " with the other letters fixed" * bool(name and theorem.claim.symbols - {name})
    theories = f"{'theories' if theorem.theories[1:] else 'theory'} of {listed(theorem.theories)}"
    return f"the kernel accepted a proof {where}, by its {theories}, and the values agreed"


def decide_asymptotic(claim: Claim, steps: int) -> tuple[Outcome, kernel.Theorem | None]:
    """No values decide a claim about growth or a limit, so that its refutation needs a proof too."""
    try:
        try:
            theorem = kernel.check(claim, certificate := find_certificate(claim, steps), {})
        except (NoProof, kernel.Rejected) as failure:
            return _refuted(claim, steps) or Outcome(Verdict.UNDECIDED, _unproved(claim, str(failure))), None
        coverage = points.check(claim, 1).coverage
    except exact.Unevaluable as obstacle:
        return Outcome(Verdict.UNDECIDED, f"{obstacle}, and a proof counts only with a witness"), None
    except OutOfTime:
        return Outcome(Verdict.UNDECIDED, "time ran out", timed_out=True), None
    outcome = Outcome(
        Verdict.PROVED, proved_by(theorem, coverage), coverage=coverage, certificate=certificate
    )
    return replace(outcome, unfolds=theorem.unfolds, excluded=excluded_values(claim)), theorem


def _unproved(claim: Claim, why: str) -> str:
    if claim.arbitrary:
        return f"nobody defined {listed(claim.arbitrary)}, so its growth is not known"
    return f"an O-term or a limit needs a proof either way, and none was found: {why}"


def _refuted(claim: Claim, steps: int) -> Outcome | None:
    from proofs.search import analysis

    if claim.arbitrary:
        return None
    with suppress(NoProof, kernel.Rejected):
        certificate, leading = analysis.find_failure(claim, steps)
        kernel.check_failure(claim, certificate)
        points.check_failure(claim)
        name, term = growing_variable(claim) if is_growth(claim) else None, to_text(leading)
        order = next((to_text(node) for node in walk(claim.right) if is_order(node)), None)
        if name is None:
            reason, example = "the sides differ", Counterexample({}, term, to_text(claim.right))
        else:
            subject = "the left side" if order is None else f"what stands for {order}"
            reason = f"{subject} has the leading term {term}"
            example = Counterexample({}, f"{term} + ...", order or to_text(claim.right), {name: "oo"})
        return Outcome(Verdict.REFUTED, reason, example, certificate=certificate)
    return None


def distant_counterexample(claim: Claim, coverage: Coverage) -> Counterexample | None:
    """A bound mostly fails for all large values if it does for one, so powers of 2 are tried."""
    is_costly = claim.relation == "=" and contains(claim.left - claim.right, Binder, Operation)
    powers = () if is_costly else (*range(16), *range(16, _FARTHEST_POWER, 8))
    for name, (_, last) in coverage.ranges.items():
        base = {
            each: high if each != name and len(coverage.ranges) > 1 else low
            for each, (low, high) in coverage.ranges.items()
        }
        low = last
        with suppress(kernel.Rejected, exact.Unevaluable):
            for size in (each for each in _turning_sizes(claim) if each > last):
                if (found := _near(claim, base, name, size)) is not None:
                    return _earliest(claim, found, name, low)
        for power in (each for each in powers if 2**each > last):
            try:
                found = _near(claim, base, name, 2**power)
            except exact.Unevaluable:
                break
            if found is not None:
                return _earliest(claim, found, name, low)
            low = 2**power
    return None


def _turning_sizes(claim: Claim) -> list[int]:
    """Near the roots of its factors and denominators, and where a polynomial bound is tightest."""
    sizes = [size + at for size in suspects(claim) for at in (-1, 1)]
    if (
        (gap := polynomial(claim.left - claim.right)) is not None
        and gap.atoms == gap.symbols
        and len(gap.atoms) == 1
    ):
        numbers = [gap.terms.get((*gap.atoms,) * at, 0) * gap.denominator for at in range(gap.degree + 1)]
        slope: Any = fmpz_poly(list(map(int, numbers))).derivative()
        roots = slope.complex_roots() if gap.degree > 1 else []
        sizes += [int(root.real.mid().floor().unique_fmpz()) for root, _ in roots]
    return sorted(sizes)[:_MOST_SIZES]


def _near(claim: Claim, base: dict[str, int], name: str, value: int) -> Counterexample | None:
    """An equation that has held so far gets a glance. A bound often fails late, and gets the full effort."""
    places = (base | {name: value + at} for at in (0, 1))
    tried = (each for each in places if claim.relation != "=" or points.fails_at(claim, each))
    return next(filter(None, (points.check_point(claim, each) for each in tried)), None)


def _earliest(claim: Claim, found: Counterexample, name: str, low: int) -> Counterexample:
    with suppress(exact.Unevaluable, OutOfTime):
        while found.point[name] - low > 1:
            middle = (found.point[name] + low) // 2
            if (earlier := points.check_point(claim, {**found.point, name: middle})) is None:
                low = middle
            found = earlier or found
        if found.point[name] <= _SWEPT and len(found.point) == 1:
            return points.check(claim, found.point[name]).counterexample or found
    return found
