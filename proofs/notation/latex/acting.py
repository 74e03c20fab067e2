r"""Operators that stand as factors and act on what follows them: D, \Delta, and those that a text defines.

Each is first read as a letter of its own, so that (xD)^2 + 1 is an operator too.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from proofs.claims.expr import (
    Add,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Operation,
    Pow,
    Sym,
    Term,
    free_symbols,
    product_of,
)
from proofs.notation.latex.analysis import AnalysisReader
from proofs.notation.latex.choices import Option
from proofs.notation.latex.operators import BACKWARD, FORWARD
from proofs.notation.latex.parts import shown
from proofs.notation.latex.signs import is_digit, is_letter, name_of, words_of
from proofs.notation.latex.tokens import CLOSERS, OPENERS, Tokens, Unread, group_end, text_at
from proofs.notation.latex.usage import after_scripts

#: Begins the name of such a letter. The letter in which it acts follows a space, if it is printed.
_MARK = "@"
_USUAL = {"Delta": FORWARD, "nabla": BACKWARD}
#: What the δ of the finite calculus is renamed to within its sum.
_STEP = r"\delta@"
_VARIABLES, _HIGHEST_ITERATE = "xztysq", 6
_OPERANDS = ("(", "[", "{", r"\{", r"\binom", r"\frac")


def is_operator(expr: Expr) -> bool:
    return any(name.startswith(_MARK) for name in free_symbols(expr))


def left_over(expr: Expr) -> Unread:
    name = min(each for each in free_symbols(expr) if each.startswith(_MARK))
    return Unread(f"the operator {name[1:].partition(' ')[0]} is not read here")


class ActingReader(AnalysisReader, ABC):
    @abstractmethod
    def factor(self, before: list[Expr]) -> Expr: ...

    def operator(self) -> Expr | None:
        """The one that stands here, with its exponent."""
        token, name = self.token, name_of(self.text)
        if self.text.startswith(_STEP):
            self.at += 1
            return FORWARD.in_letter(self.factor([]), token.text.removeprefix(_STEP))
        if not is_letter(self.text) or not self.acts(self.at):
            return None
        self.at += 1
        below, above, primes = self.scripts()
        letter = name_of(below[0].text) if below and len(below) == 1 and is_letter(below[0].text) else ""
        is_known = name in self.names.operators or self._is_usual(name)
        if primes or (below and not letter) or not is_known:
            raise Unread(f"the operator {name} is not read here", token)
        return self.power(Sym(f"{_MARK}{name} {letter}"), above)

    def acts(self, at: int) -> bool:
        """Δ before an operand is an operator, even if nobody can tell which."""
        tokens, name = self.tokens, name_of(text_at(self.tokens, at))
        following = text_at(tokens, after_scripts(tokens, at + 1))
        if name == "delta" and following in self.bound:
            return True  # It marks the index of a sum, as dx does in an integral.
        is_operand = following in _OPERANDS or is_letter(following) or is_digit(following)
        is_operand |= words_of(following) is not None
        if name in self.names.operators:
            return is_operand or following == r"\sum"
        if name == "D" and self._is_usual(name):
            script = tokens[at + 2 : after_scripts(tokens, at + 1)] if text_at(tokens, at + 1) == "_" else ()
            is_term = following == "(" and not script and "D" in self.names.document.called
            is_scaled = text_at(tokens, at - 1) in tuple(_VARIABLES)
            is_plain = all(
                each.text in (*_VARIABLES, "{", "}", "^") or is_digit(each.text) for each in script
            )
            is_plain &= not script or any(is_letter(each.text) for each in script[:2])
            return is_plain and (is_scaled or (not is_term and (is_operand or following == r"\sum")))
        is_call = following == "(" and text_at(tokens, after_scripts(tokens, at + 1) + 2) == ")"
        return is_operand and name in _USUAL and not is_call

    def acted(self, factors: list[Expr]) -> list[Expr]:
        """With each operator applied, unless the whole product is one."""
        if is_operator(factors[-1]):
            return factors
        for at in (at for at in reversed(range(len(factors))) if is_operator(factors[at])):
            rest, scale = factors[at + 1 :], factors[at - 1 : at] if at else []
            cuts = list(dict.fromkeys([1, len(rest)] if isinstance(rest[0], Term | Add) else [len(rest), 1]))
            notes = [f"an operator was read as acting on {shown(product_of(rest[:cut]))}" for cut in cuts]
            cut = cuts[self.choose(*map(Option, notes))] if cuts[1:] else 1
            letters = free_symbols(product_of([factors[at], *scale]))
            factors = [*factors[:at], self._acting(factors[at], product_of(rest[:cut]), letters), *rest[cut:]]
        return factors

    def with_steps(self, index: str | None) -> str | None:
        r"""The index of a sum whose term has \delta x, which is 1, or \delta(F) for a difference."""
        at, tokens = self.at, list(self.tokens)
        while text_at(tokens, at) not in ("", *CLOSERS) and (at == self.at or tokens[at].text not in "+-"):
            following = text_at(tokens, at + 1)
            if tokens[at].text == r"\delta" and "delta" not in self.names.operators:
                is_last = text_at(tokens, at + 2) in ("", "+", "-", *CLOSERS)
                is_step = is_letter(following) and is_last and index in (None, name_of(following))
                if is_step or (following == "(" and index in self.names.document.stepped):
                    index = index or name_of(following)
                    tokens[at] = tokens[at]._replace(text=_STEP + index)
                    self.tokens = tokens
                    self.choices.note(r"a sum with \delta was read as one that stops before its upper limit")
                    self.choices.doubt(r"a sum with \delta includes its upper limit, or \delta is a number")
                    return index
            at = _after(tokens, at)
        return None

    def _is_usual(self, name: str) -> bool:
        topic = "derivatives" if name == "D" else "differences" if name in _USUAL else None
        return self.names.analytic and topic in self.names.topics

    def _acting(self, operator: Expr, operand: Expr, letters: frozenset[str]) -> Expr:
        match operator:
            case _ if not is_operator(operator):
                return Mul((operator, operand))
            case Sym(name):
                return self._iterated(name, operand, 1, letters)
            case Pow(Sym(name), Num(times)) if times <= _HIGHEST_ITERATE:
                return self._iterated(name, operand, times, letters)
            case Pow(base, Num(times)) if times <= _HIGHEST_ITERATE:
                return self._acting(Mul((base,) * times), operand, letters) if times else operand
            case Neg(inner):
                return Neg(self._acting(inner, operand, letters))
            case Add(terms):
                return Add(tuple(self._acting(each, operand, letters) for each in terms))
            case Div(top, bottom) if not free_symbols(bottom):
                return Div(self._acting(top, operand, letters), bottom)
            case Mul(factors):
                for factor in reversed(factors):
                    operand = self._acting(factor, operand, letters)
                return operand
        raise left_over(operator)

    def _iterated(self, symbol: str, operand: Expr, times: int, letters: frozenset[str]) -> Expr:
        name, letter = symbol[1:].split(" ")
        if name == "D" and name not in self.names.operators:
            own = [each for each in _VARIABLES if each in free_symbols(operand) and each not in self.bound]
            letter = letter or next((each for each in own if each in letters), next(iter(own), "x"))
            self.choices.note(f"D was read as the derivative in {letter}")
            self.choices.doubt("D is not that derivative")
            for _ in range(times):
                operand = Operation("diff", self.checked(operand, letter), letter, Sym(letter))
            return operand
        operator = self.names.operators.get(name) or _USUAL[name]
        applied = operator.in_letter(operand, letter, times) if letter else operator.applied(operand, times)
        # Nobody said what it is, and Δx is mostly a small change.
        if applied is None or (not operator.line and isinstance(operand, Sym)):
            raise left_over(Sym(symbol))
        if operator.line:
            self.choices.note(f"{name} is the operator of line {operator.line}")
            self.choices.doubt(f"{name} acts in another way than at line {operator.line}", innocent=False)
        else:
            self.choices.note(
                f"{name} was read as the {'forward' if name == 'Delta' else 'backward'} difference"
            )
            self.choices.doubt(f"{name} is not that difference")
        return applied


def _after(tokens: Tokens, at: int) -> int:
    end = group_end(tokens, at) if tokens[at].text in OPENERS else None
    return (
        (at if end is None else end) + 1 + (tokens[at].text in "_^" and text_at(tokens, at + 1) in ("+", "-"))
    )
