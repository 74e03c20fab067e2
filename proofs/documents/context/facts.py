"""An earlier equation, as a later step may use it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from proofs.claims.expr import Binder, Condition, Expr, Sym, Term, children, free_symbols, walk
from proofs.notation.latex.choices import Reading
from proofs.notation.latex.indicators import Row
from proofs.notation.latex.parts import is_part


@dataclass(frozen=True, eq=False)
class Fact:
    """`left` = `right` where the `conditions` hold, with names as the grammar gives them.

    It holds for all values of its `general` letters, and is about `subject`. With `rows`, the right side
    has cases. `steps` are the ids of the links that state it, the last at `line`. A `plain` one is a
    definition that leaves no doubt, and `reading` has what was noted in reading it. It is not usable if the
    text denies it, or means it loosely.
    """

    left: Expr
    right: Expr
    subject: Expr
    steps: tuple[str, ...]
    line: int
    reading: Reading[None]
    conditions: tuple[Condition, ...] = ()
    general: frozenset[str] = frozenset()
    rows: tuple[Row, ...] = ()
    plain: bool = False
    is_usable: bool = True
    #: The names within its coefficients, derivatives and the like.
    inner_keys: frozenset[Key] = frozenset()
    #: A bound is never put into a step. It can only be rearranged.
    relation: str = "="

    @property
    def key(self) -> Key:
        return key_of(self.subject)

    @cached_property
    def keys(self) -> frozenset[Key]:
        return keys_in(self.left - self.right) | self.inner_keys

    @cached_property
    def is_recursive(self) -> bool:
        nodes = (node for node in walk(self.left - self.right) if isinstance(node, Term))
        return (
            isinstance(self.subject, Term) and len({node for node in nodes if key_of(node) == self.key}) > 1
        )

    @property
    def is_value(self) -> bool:
        """As a_0 = 1 and T(n, 0) = 1 are: it fixes an index."""
        subject = self.subject
        is_named = isinstance(subject, Term) and not is_part(subject) and not subject.primes
        return is_named and self.left == subject and not all(map(free_symbols, children(subject)))


@dataclass(frozen=True)
class Basis:
    """The facts on which a step is tried. Those in `defining` become definitions of sequences. The others
    are each solved for a part of the step, and put in its place, in order. Or the step has one
    fact `rearranged`.
    """

    defining: tuple[Fact, ...] = ()
    inlined: tuple[Fact, ...] = ()
    rearranged: Fact | None = None

    @property
    def facts(self) -> tuple[Fact, ...]:
        return (*self.inlined, *self.defining, *filter(None, [self.rearranged]))


#: A name, and its number of arguments: -1 for a letter. Sums have one key.
Key = tuple[str, int]
SUMS: Key = ("", 0)


def key_of(expr: Expr) -> Key:
    if isinstance(expr, Term):
        return expr.name, len(expr.args)
    return (expr.name, -1) if isinstance(expr, Sym) else SUMS


def keys_in(expr: Expr) -> frozenset[Key]:
    nodes = (node for node in walk(expr) if isinstance(node, Term | Binder))
    return frozenset(map(key_of, (*nodes, *map(Sym, free_symbols(expr)))))
