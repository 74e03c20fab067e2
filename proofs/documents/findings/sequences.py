"""Gives values to the sequences that nobody defined, so that a step about them has a counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from proofs import engine, search
from proofs.claims.claim import Case, Claim, Sequence
from proofs.claims.expr import Add, Expr, Num, Sym, Term, map_children, walk
from proofs.claims.verdict import Counterexample
from proofs.notation.text.printer import to_text
from proofs.policy.trial import first_failure, holds
from proofs.witnesses import exact


def arbitrary(claim: Claim) -> list[str]:
    return [each.name for each in claim.sequences if not each.cases]


def names_in(expr: Expr) -> set[str]:
    return {node.name for node in walk(expr) if isinstance(node, Term)}


def whatever_the_sequences(claim: Claim) -> tuple[Claim, Counterexample] | None:
    """The claim with 0 for its arbitrary sequences, if they are proved to cancel."""
    names, gap = arbitrary(claim), claim.left - claim.right

    def zeroed(expr: Expr) -> Expr:
        return Num(0) if isinstance(expr, Term) and expr.name in names else map_children(expr, zeroed)

    same = replace(claim, left=gap, right=zeroed(gap))
    with suppress(search.NoProof):
        if holds(same) and engine.prove(same, {}):
            return _failing(_with_values(claim, lambda *_: Num(0)))
    return None


def for_instance(claim: Claim) -> tuple[Claim, Counterexample] | None:
    """The claim for simple sequences with which it fails, for a reader to check by hand."""
    return next(filter(None, map(_failing, _instances(claim))), None)


def values_text(claim: Claim, names: list[str]) -> Iterator[str]:
    for each in (each for each in claim.sequences if each.name in names):
        yield f"{each.name}({', '.join(each.parameters)}) = {to_text(each.cases[0].value)}"


def _instances(claim: Claim) -> Iterator[Claim]:
    for degree in (1, 2, 3, 5):

        def polynomial(sequence: Sequence, number: int, degree: int = degree) -> Expr:
            powers = (
                Sym(name) ** (degree + at + number) if degree + at + number > 1 else Sym(name)
                for at, name in enumerate(sequence.parameters)
            )
            return Add((*powers, Num(1)))

        yield _with_values(claim, polynomial)


def _with_values(claim: Claim, value: Callable[[Sequence, int], Expr]) -> Claim:
    sequences = (
        replace(each, cases=each.cases or (Case((), value(each, number)),))
        for number, each in enumerate(claim.sequences)
    )
    return replace(claim, sequences=tuple(sequences))


def _failing(claim: Claim) -> tuple[Claim, Counterexample] | None:
    with suppress(exact.Unevaluable):
        if (failure := first_failure(claim)) is not None:
            return claim, failure
    return None
