"""A proof under construction: the rules so far, and the goal that they leave."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from proofs.claims.codec import expr_to_data
from proofs.claims.expr import Binder, Div, Expr, Mul, Sym, Term, children, free_symbols, map_children
from proofs.claims.verdict import Certificate
from proofs.kernel import sums
from proofs.kernel.context import Context
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.normal import Normaliser, Ring
from proofs.kernel.tidy import term_at
from proofs.search.bounds import INDEX_NAMES

ALGEBRA: dict[str, Any] = {"rule": "algebra"}


def data(expr: Expr | Index) -> Any:
    """The expression for a certificate."""
    return expr_to_data(expr.expr if isinstance(expr, Index) else readable(expr))


@lru_cache(maxsize=512)
def readable(expr: Expr) -> Expr:
    """With letters in place of the kernel's names for indices."""

    def renamed(part: Expr, taken: frozenset[str]) -> Expr:
        if not isinstance(part, Binder):
            return map_children(part, lambda child: renamed(child, taken))
        name = next((each for each in INDEX_NAMES if each not in taken), part.index)
        return type(part)(renamed(term_at(part, Sym(name)), taken | {name}), name, part.lower, part.upper)

    return renamed(expr, free_symbols(expr))


@lru_cache(maxsize=2048)
def outermost(expr: Expr) -> tuple[Expr, ...]:
    """The sums, products and terms of sequences that stand outside all sums."""
    if isinstance(expr, Binder):
        return (expr,)
    inner = (part for child in children(expr) for part in outermost(child))
    return tuple(dict.fromkeys([expr, *inner] if isinstance(expr, Term) else inner))


def cases(condition: Index, then: Certificate, otherwise: Certificate) -> Certificate:
    return [{"rule": "cases", "condition": data(condition), "then": then, "else": otherwise}]


@dataclass(frozen=True)
class Rewrite:
    """A rule that puts `new` for `old`. It stays valid in any narrower context."""

    old: Expr
    new: Expr
    rule: dict[str, Any]

    @staticmethod
    def proved(old: Expr, new: Expr, proof: Certificate) -> Rewrite:
        return Rewrite(old, new, {"rule": "rewrite", "old": data(old), "new": data(new), "proof": proof})

    @staticmethod
    def split(context: Context, binder: Binder, at: Index) -> Rewrite:
        new = sums.split(context, binder, at)
        return Rewrite(binder, new, {"rule": "split", "sum": data(binder), "at": data(at)})

    @staticmethod
    def reindex(context: Context, binder: Binder, offset: Index, reflect: bool) -> Rewrite:
        rule = {"rule": "reindex", "sum": data(binder), "offset": data(offset), "reflect": reflect}
        return Rewrite(binder, sums.reindex(context, binder, offset, reflect), rule)


@dataclass(frozen=True)
class Instance:
    """An expression that a fact shows to be 0, and the `use` rule for it, all but its factor."""

    zero: Expr
    rule: Mapping[str, Any]

    def times(self, factor: Expr) -> dict[str, Any]:
        return {**self.rule, "times": data(factor)}


@lru_cache(maxsize=8)
def _normaliser(ring: Ring, context: Context) -> Normaliser:
    """The scripts of one case meet the same expressions again and again."""
    return Normaliser(ring, context)


@dataclass
class Script:
    """A goal whose expression is `bundle`d holds several expressions, which are rewritten together."""

    ring: Ring
    goal: Goal
    rules: Certificate = field(default_factory=list)
    rewrites: list[Rewrite] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.normaliser = _normaliser(self.ring, self.goal.context)

    @property
    def context(self) -> Context:
        return self.goal.context

    @property
    def parts(self) -> tuple[Expr, ...]:
        expr = self.goal.expr
        return expr.args if isinstance(expr, Term) and expr.name == _BUNDLE else (expr,)

    def apply(self, rewrites: Iterable[Rewrite]) -> None:
        """Skips those that have nothing to rewrite."""
        for rewrite in rewrites:
            if rewrite.old in outermost(self.goal.expr):
                self.goal = self.goal.rewritten(rewrite.old, rewrite.new)
                self.rules.append(rewrite.rule)
                self.rewrites.append(rewrite)

    def use(self, instance: Instance, factor: Expr) -> None:
        self.goal = self.goal.showing(self.goal.expr - Mul((factor, instance.zero)))
        self.rules.append(instance.times(factor))

    def is_zero(self) -> bool:
        return self.normaliser.is_zero(self.goal.expr)

    def closed(self) -> Certificate:
        return [*self.rules, ALGEBRA]

    def atoms(self) -> list[Expr]:
        """The atoms that do not cancel, and those in their denominators."""
        found: dict[Expr, None] = {}
        pending = list(self.parts)
        while pending:
            for number in sorted(self.normaliser.form(pending.pop(0)).atoms):
                atom = self.ring.atoms[number]
                if isinstance(atom, Div) and atom not in found:
                    pending.append(atom.denominator)
                found[atom] = None
        return list(found)

    def live(self) -> list[Expr]:
        """The sums, products and terms of sequences that do not cancel."""
        return list(
            dict.fromkeys(
                part for atom in self.atoms() if not isinstance(atom, Div) for part in outermost(atom)
            )
        )


_BUNDLE = "#bundle"


def bundle(parts: Iterable[Expr]) -> Expr:
    return Term(_BUNDLE, tuple(parts))
