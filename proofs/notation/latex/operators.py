r"""An operator that a document defines by what it does to a function: \Delta f(x) = f(x + 1) - f(x)."""

from __future__ import annotations

from dataclasses import dataclass

from proofs.claims.expr import Expr, Sym, Term, free_symbols, map_children, substitute
from proofs.notation.latex.linear import collected


@dataclass(frozen=True)
class Operator:
    """`body` is its value on `function` at `variable`, by the definition at `line`, or with 0 by custom."""

    function: str
    variable: str
    body: Expr
    line: int

    def applied(self, operand: Expr, times: int) -> Expr | None:
        """None where the text does not show in which letter it acts."""
        letters = free_symbols(operand)
        if isinstance(operand, Term) and len(operand.args) == 1 and not free_symbols(operand):
            at, name = operand.args[0], self.variable
            operand = Term(operand.name, (Sym(name),), operand.primes)
        elif self.variable in letters or len(letters) == 1:
            at = Sym(name := self.variable if self.variable in letters else min(letters))
        else:
            return None
        if isinstance(operand, Term) and not _moves_with(operand.args[-1], name):
            return None  # In Δf(2x) it may act on f, or on f(2x).
        return substitute(self.in_letter(operand, name, times), {name: at})

    def in_letter(self, operand: Expr, name: str, times: int = 1) -> Expr:
        for _ in range(times):
            operand = self._once(substitute(self.body, {self.variable: Sym(name)}), operand, name)
        return operand

    def _once(self, body: Expr, operand: Expr, name: str) -> Expr:
        if isinstance(body, Term) and body.name == self.function:
            return substitute(operand, {name: body.args[0]})
        return map_children(body, lambda child: self._once(child, operand, name))


def _moves_with(argument: Expr, name: str) -> bool:
    rest = collected(argument - Sym(name))
    return name not in free_symbols(argument) or name not in free_symbols(rest)


_x = Sym("x")
FORWARD = Operator("f", "x", Term("f", (_x + 1,)) - Term("f", (_x,)), 0)
BACKWARD = Operator("f", "x", Term("f", (_x,)) - Term("f", (_x - 1,)), 0)
