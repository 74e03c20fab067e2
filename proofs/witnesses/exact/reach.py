"""Which sequences, and which variables of a claim, are limited by a `reach`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from proofs.claims.claim import Sequence
from proofs.claims.expr import Binder, Expr, Term, children, free_symbols


def reaches(sequences: Iterable[Sequence]) -> dict[str, int]:
    """Each sequence with a reach, and each whose first parameter drives one: about how far it can go."""
    found: dict[str, int] = {}
    for sequence in sequences:
        if sequence.reach is not None:
            found[sequence.name] = sequence.reach
        elif sequence.parameters:
            inherited = limited_symbols((case.value for case in sequence.cases), found)
            if sequence.parameters[0] in inherited:
                found[sequence.name] = inherited[sequence.parameters[0]]
    return found


def limited_symbols(exprs: Iterable[Expr], limits: Mapping[str, int]) -> dict[str, int]:
    """The free symbols that drive the first index of a limited sequence, each with the least such limit."""
    found: list[tuple[str, int]] = []
    for expr in exprs if limits else ():
        if isinstance(expr, Binder):
            inside = limited_symbols([expr.body], limits)
            if (limit := inside.pop(expr.index, None)) is not None:
                found += [(name, limit) for name in free_symbols(expr.lower) | free_symbols(expr.upper)]
            found += inside.items()
            continue
        if isinstance(expr, Term) and expr.name in limits and expr.args:
            found += [(name, limits[expr.name]) for name in free_symbols(expr.args[0])]
        found += limited_symbols(children(expr), limits).items()
    return dict(sorted(found, reverse=True))
