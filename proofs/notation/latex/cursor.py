"""A place in the tokens of a formula, and the reading of arguments, scripts and exponents."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable

from proofs.claims.expr import Add, Call, Expr, Mul, Neg, Num, Pow, Sym, free_symbols, walk
from proofs.notation.functions import BY_BAR
from proofs.notation.latex.choices import Choices, Option
from proofs.notation.latex.signs import is_digit
from proofs.notation.latex.tokens import Token, Tokens, Unread, argument, group_end, source_text, text_at
from proofs.notation.latex.usage import Names
from proofs.notation.letters import COUNTERS

_FACTORIAL_POWERS = {**BY_BAR, r"\bar": BY_BAR[r"\overline"]}


class Cursor(ABC):
    def __init__(self, tokens: Tokens, names: Names, choices: Choices) -> None:
        self.tokens, self.names, self.choices, self.at = tokens, names, choices, 0

    @abstractmethod
    def formula(self) -> Expr:
        """Read on, up to a closing bracket or the end."""

    @abstractmethod
    def inner(self, tokens: Tokens) -> Expr:
        """Read other tokens as a whole formula."""

    @abstractmethod
    def attempt(self, read: Callable[[], Expr]) -> Expr | None:
        """None, with nothing consumed or noted, if that raises `Unread`."""

    @property
    @abstractmethod
    def bound(self) -> list[str]:
        """The indices of the sums around this place."""

    @abstractmethod
    def choose(self, *options: Option, notation: Hashable = None) -> int: ...

    @property
    def text(self) -> str:
        return text_at(self.tokens, self.at)

    @property
    def token(self) -> Token:
        return self.tokens[min(self.at, len(self.tokens) - 1)] if self.tokens else Token("")

    def is_integer(self, expr: Expr, indices: Iterable[str] = ()) -> bool:
        """By its letters alone."""
        is_whole = all(isinstance(node, Num | Sym | Add | Neg | Mul) for node in walk(expr))
        return is_whole and free_symbols(expr) <= COUNTERS.union(
            self.bound, indices, self.names.chain.counted, self.names.integers
        )

    def take(self, *texts: str) -> bool:
        found = self.text in texts
        self.at += found
        return found

    def scripts(self) -> tuple[Tokens | None, Tokens | None, int]:
        """The subscript, the superscript and the number of primes, in whatever order they come."""
        found: dict[str, Tokens] = {}
        primes = 0
        while (sign := self.text) == "'" or (sign in ("_", "^") and sign not in found):
            self.at += 1
            script = [self.tokens[self.at - 1]] if sign == "'" else self._script()
            if sign != "_" and script and all(each.text in ("'", '"') for each in script):
                primes += sum(1 + (each.text == '"') for each in script)
            elif script:
                found[sign] = script
        return found.get("_"), found.get("^"), primes

    def _script(self) -> Tokens:
        start = self.at
        script = self.argument()
        if source_text(script) in (r"\frac", r"\binom", *_FACTORIAL_POWERS) and self.at == start + 1:
            for _ in range(1 if script[0].text in _FACTORIAL_POWERS else 2):
                self.argument()
            return self.tokens[start : self.at]
        if (
            self.at == start + 1
            and is_digit(script[0].text)
            and is_digit(self.text)
            and not self.token.spaced
        ):
            raise Unread("a script of several digits has no braces, so only its first is raised", self.token)
        return script

    def argument(self) -> Tokens:
        if not self.text:
            raise Unread("an argument is missing at the end", self.token)
        found, self.at = argument(self.tokens, self.at)
        return found

    def power(self, base: Expr, above: Tokens | None) -> Expr:
        if above is None:
            return base
        if text_at(above, 0) in _FACTORIAL_POWERS and argument(above, 1)[1] == len(above):
            return _factorial_power(
                _FACTORIAL_POWERS[above[0].text].name, base, self.inner(argument(above, 1)[0])
            )
        if source_text(above) == "T":
            self.choices.doubt("the exponent T marks a transpose")
        if is_bracketed(above) and not isinstance(base, Num | Neg):
            if len(above) == 3:
                raise Unread(f"the upper index {source_text(above)} may be a derivative or a label", above[0])
            self.choices.doubt(f"the exponent {source_text(above)} is an upper index")
        return Pow(base, self.inner(above))


def is_bracketed(tokens: Tokens) -> bool:
    return text_at(tokens, 0) == "(" and group_end(tokens, 0) == len(tokens) - 1


def _factorial_power(function: str, base: Expr, count: Expr) -> Expr:
    """A negative one is defined so that the law of exponents holds."""
    if isinstance(count, Neg) and isinstance(count.operand, Num | Sym):
        other, start = ("rf", base + 1) if function == "ff" else ("ff", base - 1)
        return 1 / Call(other, (start, count.operand))
    return Call(function, (base, count))
