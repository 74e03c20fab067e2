"""Reads O-terms, coefficients, derivatives, limits and the rarer forms of logarithms and roots.

Without `Names.analytic`, each of them is a part that is not read.
"""

from __future__ import annotations

from abc import ABC

from proofs.claims.analytic import INFINITY
from proofs.claims.expr import Call, Div, Expr, Mul, Num, Operation, Pow, Sym, Term, free_symbols, walk
from proofs.notation.latex.hypergeometric import hypergeometric
from proofs.notation.latex.parts import FUNCTION, GENERATING, TOP
from proofs.notation.latex.signs import is_letter, name_of
from proofs.notation.latex.tokens import Tokens, Unread, argument, group_end, source_text, text_at
from proofs.notation.latex.unread import UnreadReader
from proofs.notation.letters import COUNTERS

_ORDERS = {"O": "O", "O_cal": "O", "o": "o", "Theta": "Theta", "Omega": "Omega"}
_DIFFERENTIALS = ("d", r"\text{d}", r"\d", r"\partial")
_MOST_DERIVATIVES = 4


class AnalysisReader(UnreadReader, ABC):
    def function(self) -> Expr | None:
        return (self.attempt(self._analytic) if self.names.analytic else None) or super().function()

    def _analytic(self) -> Expr:
        word, start = self._word()
        following = text_at(self.tokens, start)
        if word in _ORDERS and following == "(" and (end := self._bracket_end(start)):
            return self._up_to(end, Call(_ORDERS[word], (self.inner(self.tokens[start + 1 : end - 1]),)))
        if word == "sqrt" and following == "[" and (end := self._bracket_end(start)):
            degree, (content, after) = (
                self.inner(self.tokens[start + 1 : end - 1]),
                argument(self.tokens, end),
            )
            return self._up_to(after, Pow(self.inner(content), Div(Num(1), degree)))
        if word in ("log", "ln", "lg"):
            return self._logarithm(word, start)
        if word == "lim" and following == "_":
            return self._limit(start)
        if self.text == "!" and (is_letter(following) or following == "("):
            end = self._bracket_end(start) or start + 1
            return self._up_to(end, Term(FUNCTION + "subfactorial", (self.inner(self.tokens[start:end]),)))
        if self.text in ("F", "_") and "hypergeometric" in self.names.topics:
            return hypergeometric(self)
        return self._coefficient() if self.text == "[" else self._derivative()

    def _up_to(self, end: int, expr: Expr) -> Expr:
        self.at = end
        return expr

    def _logarithm(self, word: str, start: int) -> Expr:
        r"""As in \log_b x, \ln^2 n and \log 2n."""
        self.at = start
        below, above, primes = self.scripts()
        closed = self._bracket_end(self.at)
        end = closed or self._term_end(self.at, is_argument=True)
        content = self.tokens[self.at + 1 : closed - 1] if closed else self.tokens[self.at : end]
        is_braced = self.text == "{"
        if (
            closed
            and not is_braced
            and self._postfix_end(closed) != closed
            and text_at(self.tokens, closed) == "!"
        ):
            content, end = self.tokens[self.at : closed + 1], closed + 1
        elif closed and self._postfix_end(closed) != closed:
            end = None
        if not end or primes or (not closed and any(each.text == "/" for each in content)):
            raise Unread(rf"\{word} is not read", self.token)
        operand, power = self.inner(content), above and self.inner(above)
        is_loose = not closed and isinstance(operand, Mul) and list(map(type, operand.factors)) != [Num, Sym]
        if is_loose or (power and not isinstance(power, Num)):
            raise Unread(rf"\{word} is not read", self.token)
        found = Call("log", (operand, self.inner(below))) if below else Term(FUNCTION + word, (operand,))
        return self._up_to(end, Pow(found, power) if power else found)

    def _limit(self, start: int) -> Expr:
        script, operand = argument(self.tokens, start + 1)
        if not script or source_text(script[1:]).replace(" ", "").replace("+", "") != r"\to\infty":
            raise Unread("a limit is read only at infinity", self.token)
        if (name := name_of(script[0].text)) not in COUNTERS:
            raise Unread("a limit is read only along the integers", self.token)
        return Operation("limit", self._operand(operand, name), name, INFINITY)

    def _coefficient(self) -> Expr:
        end = self._bracket_end(self.at) or self.at
        match monomial := self.inner(self.tokens[self.at + 1 : end - 1]):
            case Pow(Sym(name), power) | Div(Pow(Sym(name), power), Call("factorial", _)) if (
                name not in COUNTERS
            ):
                found = Operation("coeff", self._operand(end, name), name, power)
                return Mul((monomial.denominator, found)) if isinstance(monomial, Div) else found
        raise Unread("[...] is no coefficient", self.token)

    def _derivative(self) -> Expr:
        if self.text != r"\frac":
            raise Unread("it is no derivative", self.token)
        above, after = argument(self.tokens, self.at + 1)
        below, end = argument(self.tokens, after)
        if not all(text_at(part, 0) in _DIFFERENTIALS for part in (above, below)) or not is_letter(
            text_at(below, 1)
        ):
            raise Unread("it is no derivative", self.token)
        count, rest = _order(above, 1)
        if _order(below, 2) != (count, len(below)) or not 0 < count <= _MOST_DERIVATIVES:
            raise Unread("the order of a derivative is not read", self.token)
        name = name_of(below[1].text)
        body = (
            self.checked(self._up_to(end, self.inner(above[rest:])), name)
            if above[rest:]
            else self._operand(end, name)
        )
        for _ in range(count):
            body = Operation("diff", body, name, Sym(name))
        return body

    def differentiated(self, body: Expr, times: int) -> Expr:
        """For primes on a bracket, which must show one variable."""
        names = free_symbols(body).intersection("xztq").difference(self.bound)
        if not self.names.analytic or len(names) != 1:
            raise Unread("a prime is read only on a name, or on a bracket with one variable", self.token)
        [name] = names
        self.choices.doubt(f"a prime on a bracket is no derivative in {name}", innocent=False)
        for _ in range(times):
            body = Operation("diff", self.checked(body, name), name, Sym(name))
        return body

    def _operand(self, start: int, name: str) -> Expr:
        if (end := self._operator_end(start)) is None:
            raise Unread("an operator has no operand that is read", self.token)
        tokens = self.tokens[start:end]
        is_braced = text_at(tokens, 0) == r"\{" and group_end(tokens, 0) == len(tokens) - 1
        if (closed := self._bracket_end(start)) and self._postfix_end(closed) != end:
            self.choices.doubt("an operator acts on the first bracket alone", innocent=False)
        return self.checked(self._up_to(end, self.inner(tokens[1:-1] if is_braced else tokens)), name)

    def checked(self, body: Expr, name: str) -> Expr:
        is_generating = any(isinstance(node, Term) and node.name == GENERATING for node in walk(body))
        if name not in free_symbols(body) and not is_generating:
            raise Unread(f"what the operator acts on does not show how it depends on {name}", self.token)
        if others := sorted(free_symbols(body).difference(COUNTERS, self.bound, [name, "e", "pi", TOP.name])):
            self.choices.note(f"{', '.join(others)} did not depend on {name}")
            self.choices.doubt(f"{others[0]} depends on {name}")
        return body


def _order(tokens: Tokens, at: int) -> tuple[int, int]:
    """The exponent that stands here, or 1, and where it ends."""
    if text_at(tokens, at) != "^":
        return 1, at
    script, end = argument(tokens, at + 1)
    return int(text) if (text := source_text(script)).isdecimal() and len(text) < 3 else 0, end
