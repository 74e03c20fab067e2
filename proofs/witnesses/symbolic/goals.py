"""What is to be shown at a place in a proof, and how SymPy shows it or finds it false."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NoReturn

import sympy

from proofs.claims.claim import Claim, Sequence
from proofs.witnesses.symbolic.errors import CannotTell, Disagreement, NoValue
from proofs.witnesses.symbolic.formulas import Formula, Translator, Values, expanded
from proofs.witnesses.symbolic.ranges import Region, positive
from proofs.witnesses.symbolic.values import Evaluator, sample, shown, where


class Reader(Translator):
    """Drops the floors and the signs that the region settles, as a certificate may have."""

    def __init__(self, region: Region) -> None:
        self._region = region

    def call(self, name: str, args: list[Formula], depth: int) -> Formula:
        found, region, first = super().call(name, args, depth), self._region, expanded(args[0])
        if name == "floor" and sympy.Tuple(*region.nonnegative).has(sympy.floor):
            return first if region.implies(found - first) else found
        if name == "binomial" and first == expanded(args[1]):
            return sympy.S.One if region.implies(first) else sympy.S.Zero if region.excludes(first) else found
        return found


@dataclass(frozen=True)
class Hypothesis:
    """`goal` holds wherever its `measure` is less than `bound`."""

    goal: Goal
    measure: Formula
    bound: Formula


@dataclass(frozen=True)
class Goal:
    """`left` = `right` throughout `region`, wherever the `assumptions` are 0. A fact has the same parts."""

    region: Region
    left: Formula
    right: Formula
    assumptions: tuple[Formula, ...] = ()
    hypothesis: Hypothesis | None = None

    @staticmethod
    def of(claim: Claim) -> Goal:
        region = Region.of(claim.domain)
        read = Reader(region).read
        assumptions = tuple(read(each.left - each.right) for each in claim.assumptions)
        return Goal(region, read(claim.left), read(claim.right), assumptions)

    @property
    def reader(self) -> Reader:
        return Reader(self.region)

    def showing(self, left: Formula, right: Formula) -> Goal:
        return replace(self, left=left, right=right)

    def within(self, region: Region, values: Values | None = None) -> Goal:
        """In a narrower region, and with `values` for some of its variables."""
        hypothesis, reader = self.hypothesis, Reader(region)

        def put(formula: Formula) -> Formula:
            is_same = not values and not formula.has(sympy.floor, sympy.binomial)
            return formula if is_same else reader.put(formula, values or {})

        if hypothesis is not None:
            hypothesis = replace(hypothesis, bound=Translator().put(hypothesis.bound, values or {}))
        return Goal(region, put(self.left), put(self.right), tuple(map(put, self.assumptions)), hypothesis)

    def substituted(self, name: Formula, value: Formula) -> Goal:
        return self.within(self.region.put({name: value}), {name: value})

    def dispute(self, sequences: Mapping[str, Sequence]) -> NoReturn:
        """For a goal that algebra did not close: only exact values show it to be false."""
        evaluator = Evaluator(sequences)
        parts = sympy.Tuple(self.left, self.right, *self.assumptions)
        others = [each for each in sympy.ordered(parts.free_symbols) if not each.name.startswith("#")]
        for first in self.region.points():
            point = {**first, **sample(each for each in others if each not in first)}
            with suppress(CannotTell, NoValue):
                left, right, *gaps = (evaluator.value_of(each, point) for each in parts)
                if left != right and not any(gaps):
                    raise Disagreement(
                        f"a rewrite of the proof is false:{where(point)} its left side, {shown(self.left)}, "
                        f"is {shown(left)}, and its right side, {shown(self.right)}, is {shown(right)}"
                    )
        raise CannotTell("its algebra does not close an identity of the proof")


def require(region: Region, nonnegative: Formula, purpose: str) -> None:
    if not region.implies(nonnegative):
        require_empty(region.assuming(positive(-nonnegative)), f"{purpose} needs {nonnegative} >= 0")


def require_all(region: Region, wanted: Region, purpose: str) -> None:
    for each in wanted.nonnegative:
        require(region, each, purpose)
    for each in wanted.nonzero:
        require_empty(region.assuming(each, -each), f"{purpose} needs {each} != 0")


def require_empty(region: Region, need: str) -> None:
    if not region.is_empty():
        for point in region.points():
            raise Disagreement(f"{need}, which is false{where(point)}")
        raise CannotTell(f"{need}, which it could not show")
