"""Brings sums with the same term to the same limits, so that they can cancel."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from proofs.claims.expr import Binder, Sum, free_symbols
from proofs.kernel.context import Context, Unproved
from proofs.kernel.defined import Definedness
from proofs.kernel.index import Index
from proofs.kernel.sums import limits
from proofs.kernel.tidy import WRITTEN_OUT, tidy
from proofs.search.script import ALGEBRA, Rewrite, Script

#: A sum with fewer terms than this is better written out than summed.
SHORT = 48
_LONGEST = 1500
_MAX_ROUNDS = 400


def align(script: Script, insist: bool = True) -> None:
    """With `insist`, raises `Unproved` when a sum may be too short to lose the terms that it should."""
    for _ in range(_MAX_ROUNDS):
        rewrite = next(_moves(script, insist), None)
        if rewrite is None:
            return
        script.apply([rewrite])


def _moves(script: Script, insist: bool) -> Iterator[Rewrite]:
    context = script.context
    families: dict[object, list[Binder]] = {}
    for atom in script.live():
        if isinstance(atom, Binder):
            families.setdefault((type(atom), atom.body), []).append(atom)
    wish: Unproved | None = None
    for family in families.values():
        cuts = [cut for member in family for cut in (limits(member)[0] - 1, limits(member)[1])]
        for member in family:
            lower, upper = limits(member)
            later = [gap.constant for cut in cuts if (gap := cut - lower + 1).degree == 0]
            earlier = [gap.constant for cut in cuts if (gap := upper - cut).degree == 0]
            try:
                if (upper - lower).degree == 0:
                    if (upper - lower).constant < (_LONGEST if insist else SHORT):
                        yield Rewrite.split(context, member, lower + WRITTEN_OUT - 1)
                elif max(earlier) > 0:
                    yield Rewrite.split(context, member, upper - min(max(earlier), WRITTEN_OUT))
                elif max(later) > 0:
                    yield Rewrite.split(context, member, lower - 1 + min(max(later), WRITTEN_OUT))
            except Unproved as failure:
                wish = wish or failure
                if insist and isinstance(member, Sum) and max(earlier) > 0 and min(later) < 0:
                    # Started earlier, it may be long enough to lose its last terms.
                    yield from _extended(context, member, [lower + min(later)])
    if insist and wish is not None:
        raise wish
    for family in families.values():
        for member in family:
            lower, upper = limits(member)
            if isinstance(member, Sum):
                yield from _anchored(context, member, family)
            elif lower.degree == 0:
                ends = (limits(other)[0] - 1 for other in family)
                inside = (end for end in ends if end.degree and context.implies(end - lower + 1))
                yield from (
                    Rewrite.split(context, member, end) for end in inside if context.implies(upper - end)
                )


def _anchored(context: Context, total: Sum, family: list[Binder]) -> Iterator[Rewrite]:
    """A sum whose lower limit varies, as the difference of two that start at the same place."""
    lower, upper = limits(total)
    if lower.degree == 0 or not context.implies(upper - lower + 1):
        return
    theirs = [limits(other)[0] for other in family]
    anchors = [anchor for anchor in theirs if anchor.degree == 0 or not context.implies(anchor - lower)]
    if lower.symbols.isdisjoint(free_symbols(total.body)):
        anchors += [Index.of(1), Index.of(0), Index.of(2)]
    yield from _extended(context, total, anchors)


def _extended(context: Context, total: Sum, anchors: list[Index]) -> Iterator[Rewrite]:
    lower, upper = limits(total)
    for anchor in anchors:
        whole, head = (
            replace(total, lower=anchor.expr),
            replace(total, lower=anchor.expr, upper=(lower - 1).expr),
        )
        try:
            context.require(lower - anchor, "extending a sum")
            context.require(upper - lower + 1, "extending a sum")
            Definedness(context).defined(whole)
        except Unproved:
            continue
        if tidy(whole) == whole:
            yield Rewrite.proved(
                total, whole - head, [Rewrite.split(context, whole, lower - 1).rule, ALGEBRA]
            )
