"""Puts a sum or a product in place of each ellipsis in a list of terms or factors."""

from __future__ import annotations

from abc import ABC

from proofs.claims.expr import Add, Binder, Div, Expr, Mul, Neg, Num, Product, Sum, Sym, free_symbols
from proofs.notation.latex import ellipsis, endless
from proofs.notation.latex.choices import Option
from proofs.notation.latex.factors import FactorReader
from proofs.notation.latex.parts import CUT_OFF, ENDLESS, shown
from proofs.notation.latex.signs import COUNTED, DOTS, TIMES, words_of
from proofs.notation.latex.tokens import Unread, source_text, split

#: Stands among the terms or factors where the dots do.
ELLIPSIS = Sym("...")
_NO_PATTERN = "the pattern of an ellipsis is not plain: write its general term"
_FIRST_TERMS = "only the terms that are printed were compared with the series of the other side"


class DotsReader(FactorReader, ABC):
    def without_dots(self, items: list[Expr], kind: type[Binder], is_side: bool = False) -> list[Expr]:
        """The terms are those of a whole side of the equation, if `is_side`."""
        items, made, may_be_cut = list(items), None, is_side and self.names.analytic
        if may_be_cut and ELLIPSIS not in items and (order := endless.order_of(items[-1])) is not None:
            return self._first_terms(items[:-1], endless.rest_after(items[:-1], order)) or items
        if kind is Sum and items[-1] is ELLIPSIS:
            return self._endless(items[:-1], may_be_cut)
        while (at := next((at for at, item in enumerate(items) if item is ELLIPSIS), None)) is not None:
            end = next((place for place in range(at + 1, len(items)) if items[place] is ELLIPSIS), len(items))
            if end == at + 2 < len(items):
                # A general term stands between two ellipses.
                found = ellipsis.around(items[:at], items[at + 1], items[end + 1 :])
                del items[at + 1 : end + 1]
                end = next(
                    (place for place in range(at + 1, len(items)) if items[place] is ELLIPSIS), len(items)
                )
            elif made in items[at - 1 : at]:
                found = []
            else:
                found = ellipsis.patterns(items[:at], items[at + 1 : end], self._taken)
            head, tail, odd = items[:at], items[at + 1 : end], list[Expr]()
            if not found and made is None:
                found = ellipsis.in_pairs(head, tail, self._taken, Add if kind is Sum else Mul)
                found = found or ellipsis.from_the_head(head, tail, self._taken)
            if not found and self.names.mends and (near := ellipsis.nearly(head, tail, self._taken)):
                pattern, written, expected = near
                found, odd = [pattern], [written, Neg(expected)] if kind is Sum else [Div(written, expected)]
                self.choices.doubt(
                    f"the ellipsis follows a rule that gives {shown(written)}, and not {shown(expected)}"
                )
            if not found:
                raise ellipsis.NoPattern(_NO_PATTERN, self.token)
            binders = [kind(each.body, each.index, each.lower, each.upper) for each in found]
            number = self.choose(*(Option(f"an ellipsis was read as {shown(each)}") for each in binders))
            start, stop = at - found[number].before, at + 1 + found[number].after
            if (stop - start == 3 and len(items) > 3) or (start and not free_symbols(items[start - 1])):
                self.choices.doubt("the terms beside an ellipsis belong to another pattern", innocent=False)
            made = binders[number]
            items = [*items[:start], made, *odd, *items[stop:]]
        return items

    def counted(self) -> Expr:
        """One term or factor, repeated as often as the brace under it says."""
        self.at += 1
        content, label = self.argument(), self.argument()
        parts, signs = split(content, ("+", TIMES))
        own = next(each for each in split(parts[0], [DOTS])[0] if each)
        count = self.inner([each for each in label if words_of(each.text) is None])
        self.choices.doubt(f"{source_text(label)} at a brace is no count", innocent=False)
        kind, index = (
            Sum if signs and signs[0].text == "+" else Product,
            ellipsis.new_index([count], self._taken),
        )
        return kind(self.inner(own), index, Num(1), count)

    def factor(self, before: list[Expr]) -> Expr:
        return self.counted() if self.text == COUNTED else super().factor(before)

    @property
    def _taken(self) -> frozenset[str]:
        return self.names.chain.bare.union(self.bound)

    def _endless(self, terms: list[Expr], may_be_cut: bool) -> list[Expr]:
        has_general = len(terms) > 2 and terms[-2] is ELLIPSIS
        head = terms[:-2] if has_general else terms
        if not self.names.unknowns or not head or ELLIPSIS in head:
            raise Unread(endless.NO_LAST_TERM, self.token)
        found = endless.patterns(head, terms[-1] if has_general else None, self._taken)
        rest = endless.rest_after(head) if may_be_cut and not has_general else None
        totals = [Sum(each.body, each.index, each.lower, each.upper) for each in found]
        options = [Option(f"an ellipsis was read as {shown(each)}") for each in totals]
        if not options and rest is None:
            raise Unread(endless.NO_LAST_TERM, self.token)
        if (number := self.choose(*options, *[Option()] * (rest is not None))) == len(found):
            return self._first_terms(head, rest)
        start = len(head) - found[number].before
        self.choices.note(CUT_OFF)
        self.choices.one_way.append(ENDLESS)
        self.choices.doubt("the series goes on by another rule than its printed terms suggest", bool(start))
        return [*head[:start], totals[number]]

    def _first_terms(self, terms: list[Expr], rest: Expr | None) -> list[Expr]:
        if rest is None:
            return []
        self.choices.note(_FIRST_TERMS)
        self.choices.doubt("the printed terms are not the first of a power series at 0", innocent=False)
        return [*terms, rest]
