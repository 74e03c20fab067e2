"""The grammar of a formula: sums of terms, and products of factors.

    formula = [sign] term {sign term} | formula (\\over | \\choose) formula
    term    = run {(\\cdot | /) run} [big operator]
    run     = factor {factor}

`factors` reads the factors, and `big_operators` the signs of sums and products. Names are left as they were
written: `meaning` says what they stand for.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from contextlib import suppress

from proofs.claims.expr import (
    Add,
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
    Term,
    Unclosed,
    contains,
    free_symbols,
    product_of,
)
from proofs.notation.latex import acting, endless
from proofs.notation.latex.big_operators import BIG, BigOperatorReader, Shared
from proofs.notation.latex.choices import Choices, Option
from proofs.notation.latex.dots import ELLIPSIS
from proofs.notation.latex.evaluation_bars import evaluated
from proofs.notation.latex.indicators import Row, read_rows
from proofs.notation.latex.parts import shown
from proofs.notation.latex.signs import DOTS, STACKS, TIMES
from proofs.notation.latex.tokens import CLOSERS, Malformed, Tokens, Unread, split, text_at
from proofs.notation.latex.usage import Names
from proofs.runtime.deadline import tick

_CROSSED = "a bracket opens within braces, and closes outside them"
_SIGNS = ("+", "-", r"\pm", r"\mp")
_ENDS = frozenset(["", *_SIGNS, *CLOSERS])
#: ± is -1 to this power, so that a claim holds for both signs.
_EITHER = Sym("sign")


def read_formula(tokens: Tokens, names: Names, choices: Choices) -> Expr:
    """Raises `Unread`."""
    [expr] = read_sides([tokens], names, choices)
    return expr


def read_sides(sides: list[Tokens], names: Names, choices: Choices) -> list[Expr]:
    """Formulas that are read together."""
    try:
        found = [_Reader(side, names, choices, Shared(place)).whole() for place, side in enumerate(sides)]
    except Malformed as fault:
        raise Unread(_CROSSED, fault.token) if all(map(_is_balanced, sides)) else fault from None
    except Unread as fault:
        raise next(iter(choices.refusals), fault) from None
    if choices.refusals:
        raise choices.refusals[0]
    if any(contains(each, Unclosed) and _is_balanced(side) for each, side in zip(found, sides, strict=True)):
        raise Unread(_CROSSED)
    for side in filter(acting.is_operator, found):
        raise acting.left_over(side)
    if len({_EITHER.name in free_symbols(each) for each in found}) > 1:
        raise Unread(r"\pm is not read on one side alone")
    return endless.with_rest(found)


def _is_balanced(tokens: Tokens) -> bool:
    """As it is printed, where a brace does not show."""
    printed = "".join(each.text for each in tokens if each.text in "()[]")
    while (shorter := printed.replace("()", "").replace("[]", "")) != printed:
        printed = shorter
    return not printed and not any(each.text.endswith(("floor", "ceil")) for each in tokens)


def read_cases(tokens: Tokens, names: Names, choices: Choices) -> tuple[Row, ...]:
    """Empty unless the tokens are one `cases` environment. Raises `Unread`."""
    if [each.text for each in (tokens[0], tokens[-1])] != [r"\begin{cases}", r"\end{cases}"]:
        return ()
    return tuple(read_rows(tokens[1:-1], _Reader(tokens, names, choices, Shared(0))))


class _Reader(BigOperatorReader):
    def inner(self, tokens: Tokens) -> Expr:
        if not tokens:
            raise Unread("an argument is empty", self.token)
        return _Reader(tokens, self.names, self.choices, self.shared).whole()

    def attempt(self, read: Callable[[], Expr]) -> Expr | None:
        tick()
        state, shared = (self.tokens, self.at, self.is_below), self.shared
        depth, lists = shared.depth, [shared.bound, *self.choices.lists]
        lengths = list(map(len, lists))
        try:
            return read()
        except Unread:
            (self.tokens, self.at, self.is_below), shared.depth = state, depth
            for each, length in zip(lists, lengths, strict=True):
                del each[length:]
            return None

    @property
    def bound(self) -> list[str]:
        return self.shared.bound

    def ordinal(self, part: Term) -> int:
        self.shared.seen[part.name] += 1
        return self.shared.seen[part.name] - 1

    def choose(self, *options: Option, notation: Hashable = None) -> int:
        self.shared.places += 1
        return self.choices.pick((self.shared.side, self.shared.places), list(options), notation)

    def whole(self) -> Expr:
        parts, signs = split(self.tokens, (r"\over", r"\choose", *(STACKS if self.names.unknowns else ())))
        if len(signs) == 1:
            top, bottom = map(self.inner, parts)
            if signs[0].text in STACKS:
                return Term(signs[0].text[1:] + "_", (top, bottom))
            return Div(top, bottom) if signs[0].text == r"\over" else Call("binomial", (top, bottom))
        expr = self.formula()
        if self.text in ("}", r"\}"):
            raise Unread(f"the brace {self.text} closes nothing", self.token)
        if self.text in CLOSERS:
            raise Malformed(f"the bracket {self.text} closes nothing", self.token)
        return expr

    def formula(self) -> Expr:
        self._descend()
        terms: list[Expr] = []
        while not terms or self.text in _SIGNS or (terms[-1] is ELLIPSIS and self.text not in _ENDS):
            sign = self.text if self.text in _SIGNS else "+"
            self.take(*_SIGNS)
            if self.take(DOTS):
                terms += [ELLIPSIS] * (terms[-1:] != [ELLIPSIS])
            else:
                term = self._signed_term(is_first=not terms)
                term = term if sign in "+-" else self._either_sign(term)
                terms.append(Neg(term) if sign in ("-", r"\mp") else term)
        self.shared.depth -= 1
        terms = self._reach(self.without_dots(terms, Sum, is_side=not self.shared.depth))
        for term in terms:
            for binder in self._open_sums(term):
                del self.shared.unbracketed[id(binder)]
        return terms[0] if len(terms) == 1 else Add(tuple(terms))

    def _either_sign(self, term: Expr) -> Expr:
        if not self.names.analytic:
            raise Unread(r"\pm is not read", self.token)
        self.choices.note(r"each \pm was read as the same (-1)**sign")
        self.choices.doubt(r"the signs \pm are chosen apart")
        return Mul((Pow(Neg(Num(1)), _EITHER), term))

    def _signed_term(self, is_first: bool) -> Expr:
        negative, term = self.take("-"), self._term()
        if self.text == "|":
            self.at += 1
            if not is_first and text_at(self.tokens, self.at - 2) != ")":
                raise Unread("an evaluation bar may cover several terms", self.token)
            term = evaluated(term, self)
        return Neg(term) if negative else term

    def _term(self) -> Expr:
        return product_of([factor for run in self._runs() for factor in run])

    def _runs(self) -> list[list[Expr]]:
        runs = [self._run()]
        depth = self.shared.depth
        while self.text not in _ENDS and not self._is_at_bar():
            if self.take("/"):
                self._descend()
                was_below, self.is_below = self.is_below, True
                runs = self._quotient(self._spelled_out(runs), self._run())
                self.is_below = was_below
            elif self.take(r"\bmod"):
                dividend = product_of([factor for run in self._spelled_out(runs) for factor in run])
                runs = [[Call("Mod", (dividend, product_of(self._run())))]]
                self.choices.doubt(r"\bmod covers more than its own term, or marks a congruence")
            elif self.take(DOTS):
                is_last = self.text in _ENDS and text_at(self.tokens, self.at - 2) not in (TIMES, ".")
                if self.text in ("+", "-") or is_last:
                    self.at -= 1
                    self.tokens = [
                        *self.tokens[: self.at],
                        self.token._replace(text="+"),
                        *self.tokens[self.at :],
                    ]
                else:
                    runs.append([ELLIPSIS])
            elif not (self.take(TIMES, ".") and self.text == DOTS):
                negative = self.take("-")
                run = self._run()
                runs.append([Neg(product_of(run))] if negative else run)
        self.shared.depth = depth
        return self._spelled_out(runs)

    def _run(self) -> list[Expr]:
        factors: list[Expr] = []
        while not factors or not (
            self.text in (*_ENDS, "/", TIMES, ".", DOTS, r"\bmod") or self._is_at_bar()
        ):
            factor = self._summed_or_not() if self.text in BIG else self.factor(factors)
            factors.append(evaluated(factor, self) if self.text in ("_", "^") else factor)
        return factors

    def _is_at_bar(self) -> bool:
        return self.text == "|" and text_at(self.tokens, self.at + 1) in ("_", "^")

    def _quotient(self, runs: list[list[Expr]], below: list[Expr]) -> list[list[Expr]]:
        top, cut = product_of([factor for run in runs for factor in run]), len(below)
        if cut > 1:
            cuts = list(range(cut, 0, -1))
            if not free_symbols(below[0]) and not free_symbols(top):
                cuts = [cut, 1] if len(below) == 2 and isinstance(below[1], Sym) else [1, cut]
            notes = (
                f"the denominator after / was read as {shown(product_of(below[:each]))}" for each in cuts
            )
            cut = cuts[self.choose(*map(Option, notes), notation=("/", *cuts, bool(free_symbols(below[0]))))]
        return [[Div(top, product_of(below[:cut])), *below[cut:]]]

    def _spelled_out(self, runs: list[list[Expr]]) -> list[list[Expr]]:
        if not any(run[0] is ELLIPSIS for run in runs):
            factors = [factor for run in runs for factor in run]
            return [self.acted(factors)] if any(map(acting.is_operator, factors)) else runs
        factors, grouped = [factor for run in runs for factor in run], list(map(product_of, runs))
        # The run before the dots is three terms in n(n - 1)(n - 2) ... 2 * 1, and one in a * 2a * 3a ...
        if len(runs) > 3 and len(grouped) < len(factors) and runs[1][0] is not ELLIPSIS:
            with suppress(Unread):
                return [self.without_dots(grouped, Product)]
        return [self.without_dots(factors, Product)]
