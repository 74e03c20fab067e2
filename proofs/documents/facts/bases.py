"""The sets of facts on which a step is tried, those that assume least first."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from proofs.claims.expr import Expr, Num, Sym, Term, substitute, walk
from proofs.documents.context.facts import Basis, Fact, Key, keys_in
from proofs.documents.facts.ledger import Entry, Ledger
from proofs.documents.findings.inlining import matched
from proofs.notation.latex.linear import collected
from proofs.notation.letters import COUNTERS
from proofs.recurrences.leading import plain

_MOST_NAMES = 8
_SENTENCES_OF_A_START = 6
_Choose = Callable[[Key], Entry | None]


class Bases:
    """For one equation. `entries` has the entry of each fact that was offered."""

    def __init__(self, ledger: Ledger, equation: Fact, cited: list[Entry]) -> None:
        self._ledger, self._equation, self.cited = ledger, equation, cited
        self.entries: dict[Fact, Entry] = {}

    def models(self) -> list[Basis]:
        """One equation for each name: by the definitions alone, then by the latest that was quoted."""
        keys = self._equation.keys
        found = (
            self._closure(keys, choose, deep)
            for choose in (self._defined, self._latest)
            for deep in (False, True)
        )
        return [each for each in dict.fromkeys(found) if each.facts]

    def fullest(self) -> list[Basis]:
        """Those on which a step may be found false."""
        keys = self._equation.keys
        cited = {each.fact.key: each for each in reversed(self.cited) if each.fact.general}
        choices: tuple[_Choose, ...] = (self._defined, lambda key: cited.get(key) or self._latest(key))
        found = [self._closure(keys, choose, True) for choose in choices]
        before = [each for each in self._ledger.recent()[:1] if each.fact.left == self._equation.left]
        found += [
            Basis((), (self._offered(each, each.fact),))
            for each in before
            if not isinstance(each.fact.left, Sym | Term)
        ]
        return [each for each in dict.fromkeys(found) if each.facts]

    def others(self, hypotheses: list[Entry]) -> Iterator[Basis]:
        """Earlier equations as they stand, alone and with the definitions of what they leave."""
        for model in self.models():
            explicit = [
                each for each in model.defining if not (each.is_recursive or each.is_value or each.rows)
            ]
            kept = tuple(each for each in model.defining if all(each.key != other.key for other in explicit))
            yield Basis(kept, (*explicit, *model.inlined))
            yield Basis(tuple(each for each in model.defining if not each.is_value), model.inlined)
        keys, ledger = self._equation.keys, self._ledger
        about = [each for key in sorted(keys) if key[1] >= 0 for each in ledger.about(key)]
        about.sort(key=lambda each: -each.time)
        recent = ledger.recent()
        singles = [
            each for each in dict.fromkeys([*self.cited, *recent[:2], *about[:3]]) if each.fact.keys & keys
        ]
        groups = [hypotheses, *([each] for each in singles), self.cited, recent[:2], recent, about[:4]]
        for group in dict.fromkeys(tuple(each) for each in groups if each):
            facts = tuple(self._offered(each, each.fact) for each in group if not each.fact.rows)
            if any(fact.keys & keys for fact in facts):
                yield Basis((), facts)
                taken = {fact.key for fact in facts}
                rest = self._closure(keys.union(*(fact.keys for fact in facts)), self._latest, True, taken)
                yield Basis(rest.defining, (*facts, *rest.inlined))
                if rest.inlined:
                    yield Basis(rest.defining, (*rest.inlined, *facts))

    def rearrangements(self, is_bound: bool = False) -> list[Basis]:
        """A bound may come from an equation too."""
        recent = [*(self._ledger.recent(bounds=True) if is_bound else ()), *self._ledger.recent()]
        return [
            Basis(rearranged=self._offered(each, each.fact))
            for each in dict.fromkeys([*self.cited, *recent])
            if each.fact.keys & self._equation.keys and not each.fact.rows
        ]

    def hypotheses(self, head: Expr) -> list[Entry]:
        """What is to be shown, at each term of the step that comes before the `head` of its chain."""
        found = []
        for aim in (each for key in sorted(keys_in(head)) for each in self._ledger.aims(key)):
            fact = aim.fact
            later = next(
                filter(None, (matched(fact.subject, node, fact.general) for node in walk(plain(head)))), None
            )
            for node in (
                dict.fromkeys(walk(plain(self._equation.left - self._equation.right))) if later else ()
            ):
                if (values := matched(fact.subject, node, fact.general)) and _is_earlier(values, later or {}):
                    found.append(replace(aim, fact=_instance(fact, values)))
        return found

    def _defined(self, key: Key) -> Entry | None:
        return next(iter(self._ledger.definitions(key)), None)

    def _latest(self, key: Key) -> Entry | None:
        return max(
            (*self._ledger.definitions(key)[:1], *self._ledger.quoted(key)[:1]),
            key=lambda each: each.time,
            default=None,
        )

    def _closure(self, keys: Iterable[Key], choose: _Choose, deep: bool, taken: Iterable[Key] = ()) -> Basis:
        defining: list[Fact] = []
        inlined: list[Fact] = []
        wanted = sorted(set(keys).difference(taken))
        for key in wanted:  # The list grows.
            entry, values = choose(key), self._values(key)
            if entry is None:
                inlined += values
                continue
            lines = [self._offered(entry, each) for each in (entry.fact, *entry.pieces)]
            if is_sequence(entry.fact):
                is_open = any(each.is_recursive for each in lines)
                anchors = [entry, *self._ledger.definitions(key)[:1]] if is_open else []
                own = [
                    each
                    for each in values
                    if self.entries[each].sentence == entry.sentence
                    or any(are_close(self.entries[each], anchor) for anchor in anchors)
                ]
                ahead = {each.subject for each in own}
                defining += [
                    *own,
                    *(each for each in lines if not each.is_value or each.subject not in ahead),
                ]
            elif not entry.fact.rows:
                inlined.append(entry.fact)
            if deep and len(wanted) < _MOST_NAMES + len(set(keys)):
                further = (each for line in lines for each in line.keys if each[0] not in line.general)
                wanted += sorted(set(further).difference(wanted, taken))
        return Basis(tuple(defining), tuple(inlined))

    def _values(self, key: Key) -> list[Fact]:
        entries = {each.fact.subject: each for each in reversed(self._ledger.values(key))}
        return [self._offered(each, each.fact) for each in entries.values()]

    def _offered(self, entry: Entry, fact: Fact) -> Fact:
        self.entries[fact] = entry
        return fact


def are_close(value: Entry, recurrence: Entry) -> bool:
    """A value from far away may belong to another sequence of the same name."""
    is_same_part = (value.task, value.step.place.section) == (recurrence.task, recurrence.step.place.section)
    return is_same_part and abs(value.sentence - recurrence.sentence) <= _SENTENCES_OF_A_START


def is_sequence(fact: Fact) -> bool:
    """Whether it gives a term for all integers in a range. The kernel has no functions of a real variable."""
    subject = fact.subject
    if not isinstance(subject, Term) or not fact.general or subject.primes:
        return False
    bounded = frozenset().union(*(each.symbols for each in fact.conditions)) - frozenset("xyzt")
    is_indexed = subject.name.endswith(("_", "^"))
    is_polynomial = fact.is_recursive and subject.name.endswith("_()")
    return is_indexed or is_polynomial or fact.general <= COUNTERS | bounded or bool(fact.rows)


def _is_earlier(values: dict[str, Expr], later: dict[str, Expr]) -> bool:
    gaps = [collected(later.get(name, Sym(name)) - value) for name, value in values.items()]
    return all(isinstance(gap, Num) for gap in gaps) and any(gap != Num(0) for gap in gaps)


def _instance(fact: Fact, values: dict[str, Expr]) -> Fact:
    left, right, subject = (plain(substitute(each, values)) for each in (fact.left, fact.right, fact.subject))
    conditions = tuple(
        replace(each, left=substitute(each.left, values), right=substitute(each.right, values))
        for each in fact.conditions
    )
    return replace(fact, left=left, right=right, subject=subject, conditions=conditions, general=frozenset())
