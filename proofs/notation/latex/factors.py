"""Reads one factor: a number, a name, a fraction, or a bracket."""

from __future__ import annotations

import re
from abc import ABC

from proofs.claims.expr import Add, Call, Div, Expr, Mul, Num, Pow, Sym, Term, Unclosed, free_symbols, walk
from proofs.notation.functions import BY_COMMAND, BY_FENCE
from proofs.notation.latex import random_variables
from proofs.notation.latex.choices import Option
from proofs.notation.latex.indicators import by_cases, indicator, read_conditions, read_rows
from proofs.notation.latex.linear import is_linear
from proofs.notation.latex.named import NameReader
from proofs.notation.latex.numerals import numeral
from proofs.notation.latex.parts import TOP
from proofs.notation.latex.signs import (
    COLUMN,
    RELATIONS,
    STACKS,
    TIMES,
    is_digit,
    is_letter,
    name_of,
    words_of,
)
from proofs.notation.latex.tokens import (
    CLOSERS,
    OPENERS,
    STOPPED,
    Token,
    Tokens,
    Unread,
    argument,
    environment,
    group_end,
    split,
    text_at,
    word_set,
)
from proofs.notation.latex.unread import FUNCTION_WORD
from proofs.notation.latex.usage import is_name
from proofs.notation.letters import COUNTERS

_MAX_DIGITS = 1_000
#: Macros whose names say what they are, for a source that lacks the file which defines them.
_NAMED_BRACKETS = word_set(r"\paren \parens \parentheses \pqty \lr \lrp")
_KNOWN_TO_LATEX = word_set(
    r"""\int \oint \partial \nabla \Delta \Pr \pm \mp \pmod \bmod \cup \cap \bigcup \bigcap \circ \otimes
    \oplus \langle \| \mathbb \mathbf \mathcal \mathfrak \boldsymbol \vec \hat \bar \tilde \dot \overline
    \underline \widehat \widetilde \substack \cancel \sinh \cosh \tanh \cot \sec \csc \sup \inf \deg
    \pmatrix \genfrac \setminus \emptyset \overset \llbracket \limsup \liminf \mod \land \lor"""
)


class FactorReader(NameReader, ABC):
    def factor(self, before: list[Expr]) -> Expr:
        """`before` holds the factors that this one follows with no sign between."""
        start, expr = self.at, self._known_or_not(before)
        for _ in range(3):
            if self.take("!"):
                if self.text == "!":
                    raise Unread("the double factorial !! is not read", self.token)
                expr = Call("factorial", (expr,))
            elif self.text in ("_", "^", "'") and not self._has_limits(start):
                token, (below, above, primes) = self.token, self.scripts()
                if below is not None and not primes:
                    expr = self.power(self._subscripted(expr, start, below, above), above)
                    continue
                if below is not None or (primes and text_at(self.tokens, start) not in ("(", "[")):
                    raise Unread("a prime is read only on a name", token)
                expr = self.power(self.differentiated(expr, primes) if primes else expr, above)
        return expr

    def _known_or_not(self, before: list[Expr]) -> Expr:
        follows_a_number = bool(before) and isinstance(before[-1], Num)
        if (found := (None if follows_a_number else numeral(self)) or self.function()) is not None:
            return found
        if is_digit(self.text) or (self.text == r"\frac" and not self._is_derivative()):
            return self._primary(before)
        return self.known_or_unread(lambda: self._primary(before))

    def _has_limits(self, start: int) -> bool:
        """Whether the scripts that follow are those of [F]_a^b, or of [F]_{x=a}."""
        scripts = {self.text, text_at(self.tokens, argument(self.tokens, self.at + 1)[1])}
        is_value = self.text == "_" and bool(split(argument(self.tokens, self.at + 1)[0], "=")[1])
        return text_at(self.tokens, start) in ("[", r"\{") and (scripts == {"_", "^"} or is_value)

    def _subscripted(self, expr: Expr, start: int, below: Tokens, above: Tokens | None) -> Expr:
        """Notation of the author's own, such as (x)_n."""
        refusal = Unread("a subscript is read only on a name", self.token)
        index = self.inner(below)
        if not self.names.unknowns:
            raise refusal
        match expr:
            case Num(1) if "generating" in self.names.topics and free_symbols(index) & COUNTERS:
                self.choices.note("1 with an index was read as the constant sequence")
                self.choices.doubt("1 with an index is not always 1")
                return Pow(expr, index)
            case Call("binomial", args):
                return Term("binom_()", (*args, index))
            case Term(name, args) if "\\" + name.rstrip("_") in STACKS:
                return Term(f"{name}()", (*args, index))
            case _ if text_at(self.tokens, start) == "(" and self.is_integer(index):
                return Term("pochhammer_()", (index, expr))
        raise refusal

    def _cases(self) -> Expr:
        ends = (at for at in range(self.at, len(self.tokens)) if environment(self.tokens[at], "end"))
        end = next(ends, self.at)
        rows = read_rows(self.tokens[self.at + 1 : end], self)
        self.at = end + 1
        self.choices.doubt("a case is meant for other values than those for which it was read")
        return by_cases(rows)

    def _is_derivative(self) -> bool:
        above, after = argument(self.tokens, self.at + 1)
        below = argument(self.tokens, after)[0]
        variable = argument(below, 2)[1] if text_at(below, 1) == "^" else 1
        signs = ("d", r"\text{d}", r"\d", r"\partial")
        return all(text_at(part, 0) in signs for part in (above, below)) and is_letter(
            text_at(below, variable)
        )

    def _primary(self, before: list[Expr]) -> Expr:
        token, text = self.token, self.text
        if environment(token) == "cases":
            return self._cases()
        if is_digit(text):
            return self._number(before)
        if text == r"\frac" or text in BY_COMMAND:
            return self._fraction(before)
        if text == COLUMN:
            return self._column()
        if text == "{":
            return self._group()
        if text in _NAMED_BRACKETS:
            self.at += 1
            self.choices.note(f"the macro {text}, which is not defined, was read as brackets")
            self.choices.doubt(f"{text} is more than brackets", innocent=False)
            return self.inner(self.argument())
        if text in OPENERS:
            return self._bracket(before)
        if (operator := random_variables.operator_at(self)) is not None:
            expr, self.at = operator
            return expr
        if (acting := self.operator()) is not None:
            return acting
        if is_letter(text) or re.fullmatch(r"[A-Za-z]+", words_of(text) or ""):
            return self.named()
        raise Unread(_refusal(text), token)

    def _digits(self) -> str:
        start = self.at
        while is_digit(self.text) and (self.at == start or not self.token.spaced):
            self.at += 1
        if self.at - start > _MAX_DIGITS:
            raise Unread(f"a number is longer than the limit of {_MAX_DIGITS:,} digits", self.token)
        return "".join(each.text for each in self.tokens[start : self.at])

    def _number(self, before: list[Expr]) -> Expr:
        if before and isinstance(before[-1], Num):
            raise Unread("two numbers stand side by side", self.token)
        if before and self.text == "0" and text_at(self.tokens, self.at + 1) == "^":
            raise Unread("what stands before a power of 0 is an operator, which is not read", self.token)
        whole = self._digits()
        while is_digit(self.text) and len(whole) < _MAX_DIGITS:
            if len(group := self._digits()) != 3:
                raise Unread("two numbers stand side by side", self.token)
            whole += group
        if self.text != "." or not is_digit(text_at(self.tokens, self.at + 1)):
            return Num(int(whole))
        product = "a full stop between numbers was read as a product"
        if self.names.chain.stops_multiply:
            self.choices.note(product)
            return Num(int(whole))
        if int(whole) and self.choose(Option(), Option(product, strained=True), notation="."):
            return Num(int(whole))
        self.choices.doubt("a decimal was rounded", innocent=False)
        self.at += 1
        part = self._digits()
        return Div(Num(int(whole + part)), Num(10 ** len(part)))

    def _fraction(self, before: list[Expr]) -> Expr:
        sign = self.token
        if self._is_derivative():
            raise Unread("a derivative written with d is not read", sign)
        self.at += 1
        above, below = self.argument(), self.argument()
        top, bottom = self.inner(above), self.inner(below)
        if sign.text in BY_COMMAND:
            return Call(BY_COMMAND[sign.text].name, (top, bottom))
        match before, top, bottom:
            case [Num() as whole], Num(a), Num(b) if a < b and whole.value:
                mixed = Option(f"{whole.value} {a}/{b} was read as a mixed number")
                if self.choose(Option(), mixed, notation="mixed number"):
                    return Add((before.pop(), Div(top, bottom)))
        if self.text == "^":
            self.choices.doubt("an exponent belongs to part of the fraction that it follows", innocent=False)
        return Div(top, bottom)

    def _column(self) -> Expr:
        """Only entries that count something are taken for a binomial coefficient."""
        sign = self.token
        self.at += 1
        entries = [self.argument(), self.argument()]
        texts = {name_of(each.text) for entry in entries for each in entry}
        if texts & {"_", "frac", "/"} or not texts & (COUNTERS - {"i", "j"}):
            raise Unread("a matrix is not read", sign)
        self.choices.note("a column of two entries was read as a binomial coefficient")
        self.choices.doubt("a column of two entries is a vector")
        return Call("binomial", tuple(map(self.inner, entries)))

    def _group(self) -> Expr:
        start = self.at
        if (end := group_end(self.tokens, start)) is None:
            raise Unread("a brace is opened and never closed", self.token)
        self.at = end + 1
        content = self.tokens[start + 1 : end]
        if self.text in ("_", "(", "^") and is_name(content):
            self.tokens, self.at = [*self.tokens[:start], *content, *self.tokens[end + 1 :]], start
            return self.named()
        return self.inner(content)

    def _bracket(self, before: list[Expr]) -> Expr:
        opener, start = self.token, self.at
        if opener.text == "[" and (truth := self.attempt(self._iverson)) is not None:
            return truth
        self.at += 1
        expr = self.formula() if not self._holds_infix(start) else self._infix(start)
        if not self.take(OPENERS[opener.text]):
            if opener.text == r"\{":
                raise Unread(r"a lone \{ may gather cases", opener)
            return Unclosed(expr)
        if opener.text in BY_FENCE:
            return Call(BY_FENCE[opener.text].name, (expr,))
        whole = start == 0 and not self.text
        if opener.text == r"\{" and self._is_fractional_part(expr):
            return expr - Call("floor", (expr,))
        if opener.text == r"\{" and not self._only_groups(expr, whole):
            raise Unread(r"\{...\} may be a set or a fractional part", opener)
        if opener.text == "[" and _is_monomial(expr):
            self.choices.refusals.append(Unread("[...] may be a coefficient, a class or a range", opener))
        if opener.text == "[" and isinstance(expr, Div):
            groups = bool(before) or text_at(self.tokens, start - 1) in ("/", TIMES)
            return self._fraction_in_square_brackets(
                expr, groups or self.text not in ("", "+", "-", *CLOSERS)
            )
        if opener.text == "(" and expr == Num(0) and before and free_symbols(before[-1]):
            self.choices.doubt("(0) is the argument of what stands before it")
        if opener.text == "(" and isinstance(expr, Num) and before and not self.text:
            label = Option(f"({expr.value}) was read as the equation's number", strained=True)
            return Num(1) if self.choose(Option(), label) else expr
        return expr

    def _only_groups(self, content: Expr, is_whole_side: bool) -> bool:
        """Nobody means a set or a fractional part by braces around a series, or before an evaluation."""
        is_evaluated = self.text == "_" and any(
            each.text == "=" for each in argument(self.tokens, self.at + 1)[0]
        )
        return is_evaluated or (not is_whole_side and (isinstance(content, Add) or TOP in walk(content)))

    def _is_fractional_part(self, content: Expr) -> bool:
        """Only beside a floor or a ceiling. Around a sum, the braces may still only group."""
        if not (self.names.analytic and self.names.chain.rounds):
            return False
        self.choices.doubt(r"\{...\} is no fractional part")
        part = Option(r"\{...\} was read as a fractional part")
        return not self.choose(part, *[Option()] * isinstance(content, Add))

    def _iverson(self) -> Expr:
        end = group_end(self.tokens, self.at) or self.at
        conditions = read_conditions(self.tokens[self.at + 1 : end], self)
        self.at = end + 1
        self.choices.doubt(
            "a false condition in brackets also cancels a factor that has no value", innocent=False
        )
        return indicator(conditions)

    def _fraction_in_square_brackets(self, fraction: Div, groups: bool) -> Expr:
        """Brackets that group nothing, as in [n/2] + 1, are the older way to write a floor."""
        floor, as_floor = Call("floor", (fraction,)), Option("[x] was read as floor(x)")
        plain = "square brackets round a fraction were read as brackets, not as a floor"
        if not groups and isinstance(fraction.denominator, Num) and is_linear(fraction.numerator):
            return fraction if self.choose(as_floor, Option(plain, strained=True)) else floor
        return floor if self.choose(Option(plain), as_floor, notation="[x]") else fraction

    def _holds_infix(self, start: int) -> bool:
        end = group_end(self.tokens, start)
        return end is not None and bool(split(self.tokens[start + 1 : end], (r"\over", r"\choose"))[1])

    def _infix(self, start: int) -> Expr:
        self.at = group_end(self.tokens, start) or start
        return self.inner(self.tokens[start + 1 : self.at])


def _is_monomial(expr: Expr) -> bool:
    """As in [x^(n - 1)] and [t^n/n!]."""
    match expr:
        case Mul(factors):
            return all(map(_is_monomial, factors))
        case Div(Pow(Sym(), _), Call("factorial", _)):
            return True
    return isinstance(expr.base if isinstance(expr, Pow) else expr, Sym | Num)


def _refusal(text: str) -> str:
    if not text:
        return "the formula ends where a term should follow"
    if text.startswith(STOPPED):
        return f"the macro {text.removeprefix(STOPPED)} expands without end"
    if text == r"\infty":
        return r"\infty is not read: sums must be finite"
    if (name := environment(Token(text))) is not None:
        return f"the environment {name} is not read"
    if (words := words_of(text)) is not None:
        return f"the text '{words}' stands inside the formula"
    if text in RELATIONS or text in (",", "+", "-", "/", TIMES) or not text.startswith("\\"):
        return f"the sign {text} is not read here"
    if FUNCTION_WORD.fullmatch(text[1:]) or text in _KNOWN_TO_LATEX:
        return f"{text} is not read"
    return f"{text} is not read: if it is a macro, declare it"
