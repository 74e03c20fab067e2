"""The claims that a step can be read as, with some of the document's facts in force."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from proofs.claims.claim import Claim, Sequence, sequences_of, with_constants
from proofs.claims.expr import Expr, Term, map_children
from proofs.documents.context.facts import Basis, Fact
from proofs.documents.findings.inlining import Inliner
from proofs.documents.findings.rearranging import rearranged
from proofs.notation.latex.choices import Choices, Option, Reading, readings
from proofs.notation.latex.grammar import read_sides
from proofs.notation.latex.meaning import Notation, meanings_of
from proofs.notation.latex.tokens import Tokens, Unread
from proofs.notation.latex.usage import Names
from proofs.notation.latex.usual_functions import forget_what_is_read, with_usual_functions
from proofs.recurrences import BadRecurrence, Line, Recurrences, define


class Grounded:
    """After `read`, `used` has the facts that changed the step, and `origins` those that define each name."""

    def __init__(self, basis: Basis, names: Names, notation: Notation, relation: str = "=") -> None:
        self.basis, self.names, self.notation, self.relation = basis, names, notation, relation
        self.used: dict[Fact, None] = {}
        self.origins: dict[str, list[Fact]] = {}
        self.missing: frozenset[str] = frozenset()
        self._written: dict[object, tuple[list[Expr], Choices] | Unread] = {}

    def on(self, basis: Basis) -> Grounded:
        """For the same step, whose tokens it need not read again."""
        other = Grounded(basis, self.names, self.notation, self.relation)
        other._written = self._written
        return other

    def read(self, left: Tokens, right: Tokens) -> Iterator[Reading[Claim]]:
        return readings(lambda choices: self._claim(self._sides(left, right, choices), choices))

    def may_read_further(self, left: Tokens, right: Tokens) -> bool:
        """Whether the analytic reading can differ from the plain one. This is quick: no fact is put in."""
        names, both = self.names, []
        try:
            for analytic in (False, True):
                self.names = replace(names, analytic=analytic)
                both.append(self._sides(left, right, Choices()))
        except Unread:
            return True
        finally:
            self.names = names
        stated = [
            side
            for fact in self.basis.facts
            for side in (fact.left, fact.right, *(row.value for row in fact.rows or ()))
        ]
        meant = with_usual_functions([*stated, *both[1]], self.notation.topics, set(), Choices())
        return meant != [*stated, *both[0]]

    def _sides(self, left: Tokens, right: Tokens, choices: Choices) -> list[Expr]:
        names = self.names
        if (fact := self.basis.rearranged) is not None:
            # What is a number there is one here, even before a bracket.
            numbers = {name for name, count in fact.keys if count < 0 or name.endswith("_")}
            bare = names.chain.bare | (numbers - names.chain.called)
            names = replace(names, chain=replace(names.chain, bare=bare))
        key = (
            tuple(left),
            tuple(right),
            names.chain,
            names.mends,
            names.analytic,
            frozenset(choices.picks.items()),
        )
        if key not in self._written:
            own = Choices(choices.picks)
            try:
                self._written[key] = read_sides([left, right], names, own), own
            except Unread as fault:
                self._written[key] = fault
        if isinstance(found := self._written[key], Unread):
            raise found
        sides, own = found
        choices.take_over(own)
        return sides

    def _claim(self, written: list[Expr], choices: Choices) -> Claim:
        if self.basis.rearranged is not None:
            return self._rearranged(written, self.basis.rearranged, choices)
        rows = [(fact, row) for fact in self.basis.defining for row in fact.rows or [None]]
        stated = [
            side for fact, row in rows for side in (fact.left, fact.right if row is None else row.value)
        ]
        inliner = Inliner(written if self.basis.facts else [])
        for fact in self.basis.inlined:
            inliner.put(fact)
        if self.basis.inlined and not self.basis.defining and not inliner.used:
            raise Unread("no fact bears on it")
        indices = frozenset().union(*(fact.general for fact in self.basis.defining))
        stated = [inliner.rewritten(side, indices) for side in stated]
        subjects = [fact.subject for fact, _ in rows]
        formulas = [*subjects, *stated, *(inliner.sides or written)]
        *meant, left, right = self._meant(formulas, subjects, choices)
        heads, sides = meant[: len(rows)], meant[len(rows) :]
        lines, origins = [], dict[str, list[Fact]]()
        for (fact, row), head, own, other in zip(rows, heads, sides[::2], sides[1::2], strict=True):
            if not isinstance(head, Term) or head.sequence.cases:
                raise Unread(f"line {fact.line} is about a sequence that has another definition")
            when = (*fact.conditions, *fact.reading.needs, *(row.when or () if row else ()))
            lines.append(Line(f"line {fact.line}", own, other, when, row is not None and row.when is None))
            origins.setdefault(head.name, []).append(fact)
        known = sequences_of([*sides, left, right], self.notation.sequences)
        found = _defined(tuple(lines), tuple(each for each in known if each.name not in origins))
        if isinstance(found, str):
            raise Unread(found)
        left, right = (_linked(with_constants(side, found.defined), found.defined) for side in (left, right))
        claim = Claim(left, right, sequences=sequences_of([left, right], (*known, *found.sequences)))
        origins = {each.name: origins[each.name] for each in claim.sequences if each.name in origins}
        self.origins |= origins
        self.missing |= found.missing
        self._note([*inliner.used, *(fact for facts in origins.values() for fact in facts)], choices)
        choices.needs += inliner.needs
        if self.names.analytic:
            forget_what_is_read(choices, [left, right, *sides])
        return replace(claim, relation=self.relation)

    def _rearranged(self, written: list[Expr], fact: Fact, choices: Choices) -> Claim:
        *own, before, after = sides = self._meant([*written, fact.left, fact.right], [], choices)
        left, relation, right = rearranged((own[0], self.relation, own[1]), (before, fact.relation, after))
        self._note([fact], choices)
        choices.note(f"it rearranges line {fact.line}: each is written as the difference of its sides")
        choices.needs += (*fact.conditions, *fact.reading.needs)
        if self.names.analytic:
            forget_what_is_read(choices, sides)
        return Claim(left, right, sequences=sequences_of(sides, self.notation.sequences), relation=relation)

    def _meant(self, formulas: list[Expr], subjects: list[Expr], choices: Choices) -> list[Expr]:
        if self.names.analytic:
            taken = {*(each.name for each in subjects if isinstance(each, Term)), *self.notation.written}
            taken |= {each.name + mark for each in self.notation.sequences for mark in ("", "_")}
            formulas = with_usual_functions(formulas, self.notation.topics, taken, choices)
        return meanings_of(formulas, self.notation, choices)

    def _note(self, used: list[Fact], choices: Choices) -> None:
        self.used |= dict.fromkeys(used)
        for reading in (fact.reading for fact in used):
            choices.taken += map(Option, reading.notes)
            choices.doubts += reading.doubts
            choices.unread += reading.unread
            choices.one_way += [reading.one_way] * bool(reading.one_way)


@lru_cache(maxsize=256)
def _defined(lines: tuple[Line, ...], known: tuple[Sequence, ...]) -> Recurrences | str:
    """Or why they define nothing. Many steps in a row rest on the same lines."""
    try:
        return define(
            [
                replace(each, left=_linked(each.left, known), right=_linked(each.right, known))
                for each in lines
            ],
            known,
        )
    except BadRecurrence as fault:
        return str(fault)


def _linked(expr: Expr, sequences: tuple[Sequence, ...]) -> Expr:
    expr = map_children(expr, lambda child: _linked(child, sequences))
    own = next((each for each in sequences if isinstance(expr, Term) and each.name == expr.name), None)
    return replace(expr, sequence=own) if isinstance(expr, Term) and own is not None else expr
