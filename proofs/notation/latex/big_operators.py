"""The signs of sums and products: their ranges, and how far they reach."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from proofs.claims.expr import (
    Add,
    Binder,
    Expr,
    Mul,
    Neg,
    Product,
    Sum,
    contains,
    free_symbols,
    product_of,
    substitute,
)
from proofs.notation.latex.choices import Choices, Option
from proofs.notation.latex.dots import DotsReader
from proofs.notation.latex.indicators import indicator, read_conditions
from proofs.notation.latex.limits import Range, index_names, read_limits
from proofs.notation.latex.linear import collected
from proofs.notation.latex.open_ranges import (
    OpenRange,
    compositions,
    endless_product,
    open_range,
    over_open_range,
)
from proofs.notation.latex.parts import TOP, shown
from proofs.notation.latex.signs import name_of
from proofs.notation.latex.spelling import MAX_DEPTH, too_deep
from proofs.notation.latex.tokens import CLOSERS, Token, Tokens, Unread, split
from proofs.notation.latex.usage import Names

BIG: dict[str, type[Binder]] = {r"\sum": Sum, r"\Sigma": Sum, r"\prod": Product, r"\Pi": Product}


@dataclass
class Shared:
    """`unbracketed` holds the sums that nothing closes off on their right, by identity."""

    side: Hashable
    depth: int = 0
    places: int = 0
    bound: list[str] = field(default_factory=list)
    unbracketed: dict[int, Binder] = field(default_factory=dict)
    seen: Counter[str] = field(default_factory=Counter)


class BigOperatorReader(DotsReader, ABC):
    def __init__(self, tokens: Tokens, names: Names, choices: Choices, shared: Shared) -> None:
        super().__init__(tokens, names, choices)
        self.shared = shared

    @abstractmethod
    def _runs(self) -> list[list[Expr]]:
        """The factors of a term, grouped where the author wrote no sign between them."""

    def _descend(self) -> None:
        self.shared.depth += 1
        if self.shared.depth > MAX_DEPTH:
            raise too_deep(self.token)

    def _summed_or_not(self) -> Expr:
        return self.known_or_unread(self._big_operator)

    def _ranges(
        self, sign: Token, below: Tokens | None, above: Tokens | None
    ) -> tuple[list[Range], list[Expr]]:
        """With a factor for the further conditions under a sum."""
        if below and above is None and (pair := compositions(below, self)):
            return pair, []
        try:
            return read_limits(sign, below, above, self.inner, self.bound), []
        except Unread:
            first, *rest = split(below or (), (";", ":", ","))[0]
            if not below or not rest or BIG[sign.text] is not Sum:
                raise
        ranges, further = read_limits(sign, first, above, self.inner, self.bound), below[len(first) + 1 :]
        self.bound.extend(each.name for each in ranges)
        conditions = read_conditions(further, self)
        del self.bound[-len(ranges) :]
        if not all(each.symbols & {own.name for own in ranges} for each in conditions):
            raise Unread("a condition under a sum is about another index", sign)
        self.choices.doubt("a term that the condition under a sum leaves out has no value", innocent=False)
        return ranges, [indicator(conditions)]

    def _stepped(
        self, sign: Token, below: Tokens | None, above: Tokens | None
    ) -> tuple[list[Range], list[Expr]] | None:
        """A definite sum of the finite calculus."""
        *named, start = split(below or (), "=")[0]
        names = index_names(named[0]) if len(named) == 1 else []
        if sign.text != r"\sum" or not start or not above or len(names) != len(named):
            return None
        if (index := self.with_steps(next(iter(names), None))) is None:
            return None
        return [Range(index, self.inner(start), collected(self.inner(above) - 1))], []

    def _endless_product(self, sign: Token, below: Tokens | None, above: Tokens | None) -> list[Range]:
        with suppress(Unread):
            return (
                endless_product(open_range(sign, below, above, self), self) if sign.text == r"\prod" else []
            )
        return []

    def _big_operator(self) -> Expr:
        sign, mark = self.token, len(self.bound)
        self.at += 1
        below, above, primes = self.scripts()
        if primes:
            raise Unread(f"a prime on {sign.text} changes its range or its terms, and is not read", sign)
        where: OpenRange | None = None
        try:
            ranges, conditions = self._stepped(sign, below, above) or self._ranges(sign, below, above)
        except Unread:
            del self.bound[mark:]
            ranges, conditions = self._endless_product(sign, below, above), []
            if not ranges and sign.text != r"\sum":
                raise
            where = None if ranges else open_range(sign, below, above, self)
        if self.text in ("", *CLOSERS):
            raise Unread(f"{sign.text} has no term", sign)
        self._descend()
        self.bound.extend(where.names if where else (each.name for each in ranges))
        negative = self.take("-")
        runs = self._runs()
        del self.bound[mark:]
        self.shared.depth -= 1
        factors = [factor for run in runs for factor in run]
        cut = len(factors)
        if BIG[sign.text] is Product:
            cut = self._product_reach(runs, {each.name for each in ranges})
        body = Neg(product_of(factors[:cut])) if negative else product_of(factors[:cut])
        if where is not None or conditions:
            return self._closed_off(body, ranges, conditions, where)
        for name, lower, upper in reversed(ranges):
            if lower is upper:  # Another index fixes this one.
                body = substitute(body, {name: lower})
                continue
            body = BIG[sign.text](body, name, lower, upper)
            if isinstance(body, Sum):
                self.shared.unbracketed[id(body)] = body
        return product_of([body, *factors[cut:]])

    def _closed_off(
        self, body: Expr, ranges: list[Range], conditions: list[Expr], where: OpenRange | None
    ) -> Expr:
        """A sum whose term has a weight, or shows its range. Only an endless one may cover later terms."""
        total = product_of([*conditions, body]) if where is None else over_open_range(where, body, self)
        for name, lower, upper in reversed(ranges):
            total = Sum(total, name, lower, upper)
        if isinstance(total, Sum) and total.upper == TOP and total.body is body:
            self.shared.unbracketed[id(total)] = total
        elif self.text in ("+", "-"):
            names = {each.name for each in ranges}.union(where.names if where else ())
            later = split(self.tokens[self.at + 1 :], ("+", "-"))[0][0]
            is_summed = any(each.text in BIG for each in later)
            if not is_summed and names.intersection(name_of(each.text) for each in later):
                raise Unread("a sum without brackets may cover the next term too", self.token)
            self.choices.doubt("a sum without brackets covers more than one term", innocent=False)
        return total

    def _product_reach(self, runs: list[list[Expr]], indices: set[str]) -> int:
        """How many of the factors after a product sign are under it. Those with its index must be."""
        factors = [factor for run in runs for factor in run]
        least = max((at for at, each in enumerate(factors, 1) if indices & free_symbols(each)), default=1)
        if least == len(factors):
            return least
        apart = isinstance(factors[least], Binder) or any(run[0] is factors[least] for run in runs)
        cuts = [least, len(factors)] if apart else [len(factors), least]
        notes = (f"the product sign was read as covering {shown(product_of(factors[:cut]))}" for cut in cuts)
        return cuts[self.choose(*map(Option, notes))]

    def _open_sums(self, term: Expr) -> list[Binder]:
        """The sums that reach to the end of this term, outermost first."""
        match term:
            case Neg(last) | Mul((*_, last)):
                return self._open_sums(last)
            case Binder(body) if id(term) in self.shared.unbracketed:
                return [term, *self._open_sums(body)]
        return []

    def _reach(self, terms: list[Expr]) -> list[Expr]:
        """A sum covers one term, unless later ones hold its index. It might cover more."""
        for at in reversed(range(len(terms) - 1)):
            if not (sums := self._open_sums(terms[at])):
                continue
            later = terms[at + 1 :]
            indices = {each.index for each in sums}
            needed = max((n for n, term in enumerate(later, 1) if indices & free_symbols(term)), default=0)
            plain = next((n for n in range(needed, len(later)) if contains(later[n], Binder)), len(later))
            counts = list(dict.fromkeys([needed, min(needed + 1, plain), plain, 0]))
            options = [
                Option(_reach_note(later[:count]) if count or needed else "", count > needed == 0)
                for count in counts
            ]
            if count := counts[self.choose(*options)]:
                wanted = frozenset().union(*map(free_symbols, later[:count]))
                target = next((each for each in reversed(sums) if each.index in wanted), sums[0])
                terms[at : at + 1 + count] = [_extended(terms[at], target, later[:count])]
        return terms


def _reach_note(terms: list[Expr]) -> str:
    if not terms:
        return "a sum without brackets was read as covering its first term alone"
    return f"a sum without brackets was read as covering {shown(Add(tuple(terms)))} too"


def _extended(term: Expr, target: Binder, more: list[Expr]) -> Expr:
    match term:
        case Binder(body):
            return replace(term, body=Add((body, *more)) if term is target else _extended(body, target, more))
        case Mul((*others, last)):
            return Mul((*others, _extended(last, target, more)))
    assert isinstance(term, Neg)
    return Neg(_extended(term.operand, target, more))
