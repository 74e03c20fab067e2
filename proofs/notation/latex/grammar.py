"""The grammar of a formula: sums of terms, products of factors, and how far a summation sign reaches.

    formula = [sign] term {sign term} | formula (\\over | \\choose) formula
    term    = run {(\\cdot | /) run} [big operator]
    run     = factor {factor}

`factors` reads the factors. Names are left as they were written: `meaning` says what they stand for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from proofs.claims.expr import (
    Add,
    Binder,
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
    substitute,
)
from proofs.notation.latex import acting, endless
from proofs.notation.latex.choices import Choices, Option
from proofs.notation.latex.dots import ELLIPSIS, DotsReader
from proofs.notation.latex.evaluation_bars import evaluated
from proofs.notation.latex.indicators import Row, indicator, read_conditions, read_rows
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
from proofs.notation.latex.signs import DOTS, TIMES, name_of
from proofs.notation.latex.spelling import MAX_DEPTH, STACKS, too_deep
from proofs.notation.latex.tokens import CLOSERS, Malformed, Token, Tokens, Unread, split, text_at
from proofs.notation.latex.usage import Names
from proofs.runtime.deadline import tick

_BIG: dict[str, type[Binder]] = {r"\sum": Sum, r"\Sigma": Sum, r"\prod": Product, r"\Pi": Product}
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
        found = [_Reader(side, names, choices, _Shared(place)).whole() for place, side in enumerate(sides)]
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
    return tuple(read_rows(tokens[1:-1], _Reader(tokens, names, choices, _Shared(0))))


@dataclass
class _Shared:
    """`unbracketed` holds the sums that nothing closes off on their right, by identity."""

    side: Hashable
    depth: int = 0
    places: int = 0
    bound: list[str] = field(default_factory=list)
    unbracketed: dict[int, Binder] = field(default_factory=dict)
    seen: Counter[str] = field(default_factory=Counter)


class _Reader(DotsReader):
    def __init__(self, tokens: Tokens, names: Names, choices: Choices, shared: _Shared) -> None:
        super().__init__(tokens, names, choices)
        self.shared = shared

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

    def _descend(self) -> None:
        self.shared.depth += 1
        if self.shared.depth > MAX_DEPTH:
            raise too_deep(self.token)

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
        """The factors of a term, grouped where the author wrote no sign between them."""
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
            factor = self._summed_or_not() if self.text in _BIG else self.factor(factors)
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
            if not below or not rest or _BIG[sign.text] is not Sum:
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
        if _BIG[sign.text] is Product:
            cut = self._product_reach(runs, {each.name for each in ranges})
        body = Neg(product_of(factors[:cut])) if negative else product_of(factors[:cut])
        if where is not None or conditions:
            return self._closed_off(body, ranges, conditions, where)
        for name, lower, upper in reversed(ranges):
            if lower is upper:  # Another index fixes this one.
                body = substitute(body, {name: lower})
                continue
            body = _BIG[sign.text](body, name, lower, upper)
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
            is_summed = any(each.text in _BIG for each in later)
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
