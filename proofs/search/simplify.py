"""Rewrites a goal until only independent sums and unknown terms remain in it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

from proofs.claims.expr import Binder, Expr, Product, Sum, Term, free_symbols
from proofs.kernel.context import Unproved
from proofs.kernel.errors import Rejected
from proofs.kernel.goal import Goal
from proofs.kernel.index import as_index, polynomial
from proofs.search.align import SHORT, align
from proofs.search.errors import Exhausted, NoProof
from proofs.search.facts import Rule, terms_in
from proofs.search.products import eliminate_product
from proofs.search.script import Rewrite, Script
from proofs.search.session import Session, is_open
from proofs.search.summation import Summation

_MAX_ROUNDS = 60


@dataclass
class Simplifier:
    """A recursive rule applies only at the `tops`: pairs of a sequence's name and a first argument.

    If `eager`, a rule that may or may not apply asks for a case split.
    """

    session: Session
    rules: tuple[Rule, ...] = ()
    tops: frozenset[tuple[str, Expr]] = frozenset()
    eager: bool = False
    _known: dict[Hashable, list[Rewrite]] = field(default_factory=dict, init=False)

    def simplify(self, script: Script) -> None:
        """Raises `Unproved` or `NeedResidues` to ask for a case split."""
        align(script, insist=False)
        for _ in range(_MAX_ROUNDS):
            before = len(script.rules)
            self._rewrite_terms(script)
            for atom in script.live() if len(script.rules) == before else []:
                if isinstance(atom, Binder):
                    script.apply(self._eliminate(script.goal, atom))
            if len(script.rules) == before:
                align(script)
            if len(script.rules) == before:
                return
        raise NoProof("the rewriting of the sums does not end")

    def unfolding(self, script: Script, eager: bool) -> Simplifier:
        """A simplifier that also unfolds, once, the latest term of each recurrent sequence in the goal."""
        context = script.context
        places = {
            (term.name, term.args[0])
            for atom in script.live()
            for term in terms_in(atom)
            if term.args and free_symbols(term.args[0]) <= set(context.integers) and polynomial(term.args[0])
        }

        def is_passed(name: str, place: Expr) -> bool:
            return any(
                name == other and context.implies(as_index(later - place) - 1) for other, later in places
            )

        return Simplifier(
            self.session, self.rules, frozenset(each for each in places if not is_passed(*each)), eager
        )

    def _rewrite_terms(self, script: Script) -> None:
        wish, before = None, len(script.rules)
        for term in script.live():
            for rule in self.rules if isinstance(term, Term) else ():
                assert isinstance(term, Term)
                if rule.pattern.name != term.name or (
                    rule.is_recursive and (term.name, term.args[0]) not in self.tops
                ):
                    continue
                try:
                    rewrite = rule.rewrite(self.session.ring, script.goal, term)
                except Rejected as failure:
                    if (
                        wish is None
                        and isinstance(failure, Unproved)
                        and is_open(script.context, failure.wanted)
                    ):
                        wish = failure
                    continue
                if rewrite is not None:
                    self.session.step()
                    script.apply([rewrite])
                    break
        if self.eager and wish is not None and len(script.rules) == before:
            raise wish

    def _eliminate(self, goal: Goal, binder: Binder) -> list[Rewrite]:
        context = goal.context
        length = as_index(binder.upper - binder.lower)
        if length.degree == 0 and length.constant < SHORT:
            return []
        known = self._known
        if not terms_in(binder):
            # No fact can matter, so the work holds for every simplifier and under every hypothesis.
            known, goal = self.session.eliminated, Goal(context, goal.expr)
        key = (context.integers, context.nonnegative, context.nonzero, goal.hypothesis, binder)
        if key not in known:
            self.session.step()
            known[key] = []  # A sum that is needed for its own elimination stays as it is.
            try:
                known[key] = self._eliminate_anew(goal, binder)
            except BaseException:
                del known[key]
                raise
        return known[key]

    def _eliminate_anew(self, goal: Goal, binder: Binder) -> list[Rewrite]:
        try:
            if isinstance(binder, Product):
                return eliminate_product(self.session, goal, binder)
            assert isinstance(binder, Sum)
            return Summation(self, goal, binder).rewrites()
        except Unproved as failure:
            if is_open(goal.context, failure.wanted):
                raise
        except Exhausted:
            raise
        except (NoProof, Rejected):
            pass
        return []
