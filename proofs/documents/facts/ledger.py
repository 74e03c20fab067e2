"""The facts that are in scope at a step. A new meaning for a name ends all that was said with the old one."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice

from proofs.claims.expr import Sym, Term, walk
from proofs.documents.context.facts import Fact, Key
from proofs.documents.context.roles import Role
from proofs.documents.context.scope import Context
from proofs.documents.steps.links import Step
from proofs.notation.latex.signs import is_letter, name_of

#: How many of the latest entries under one name are looked at, so that each step takes a bounded time.
_DEPTH = 24
_RECENT, _SENTENCES_OF_RECENT = 4, 10


class Standing(Enum):
    """A `QUOTED` equation is used though it was not shown. One that `FOLLOWS` adds nothing to the others.
    An `AIM` is still to be shown, and a `RIVAL` is false as read: neither is a fact.
    """

    DEFINITION = auto()
    QUOTED = auto()
    FOLLOWS = auto()
    AIM = auto()
    RIVAL = auto()


@dataclass(eq=False)
class Entry:
    """`pieces` are the further lines of the same definition.
    `confirmed` is the last step that was seen to agree with it, with its sentence.
    """

    fact: Fact
    standing: Standing
    step: Step
    sentence: int
    blocks: tuple[int, ...]
    last_sentence: int | None = None
    pieces: list[Fact] = field(default_factory=list)
    confirmed: tuple[Step, int] | None = None
    task: int = 0
    role: Role = Role.NONE
    time: int = 0
    depends: frozenset[Key | str] = frozenset()


class Ledger:
    def __init__(self) -> None:
        self._context = Context()
        self._time = 0
        self._by_key: dict[tuple[Key, str], list[Entry]] = defaultdict(list)
        self._by_label: dict[str, list[Entry]] = defaultdict(list)
        self._recent: deque[Entry] = deque(maxlen=_DEPTH)
        self._bounds: deque[Entry] = deque(maxlen=_DEPTH)
        #: When each name or letter got a new meaning, and within which blocks.
        self._endings: dict[Key | str, list[tuple[int, int, tuple[int, ...]]]] = defaultdict(list)
        self._described: dict[str, int] = {}

    def enter(self, context: Context) -> None:
        before, self._context = self._context.introductions, context
        for letter, event in context.introductions.items() if context.introductions is not before else ():
            if event != before.get(letter):
                self._described[letter] = event.sentence
                if event.new:
                    self.end(letter, event.sentence, event.blocks)

    def end(self, name: Key | str, sentence: int, blocks: tuple[int, ...]) -> None:
        """What that very sentence has said already belongs to the new meaning."""
        self._time += 1
        kept = [each for each in self._endings[name] if each[2] == blocks[: len(each[2])] != blocks]
        self._endings[name] = [*kept, (self._time, sentence, blocks)]

    def add(self, entry: Entry, by_citation: bool = False) -> None:
        fact, tokens = entry.fact, (*entry.step.left, *entry.step.right)
        self._time += 1
        letters = {name_of(each.text) for each in tokens if is_letter(each.text)}
        names = {
            node.name.partition("_")[0]
            for node in walk(fact.left - fact.right)
            if isinstance(node, Sym | Term)
        }
        bound = {getattr(node, "index", "") for node in walk(fact.left - fact.right)}
        general = {(name, -1) for name in fact.general}
        entry.time = self._time
        entry.depends = frozenset([*((letters | names) - fact.general - bound), *(fact.keys - general)])
        if fact.relation != "=":
            self._bounds.append(entry)
            return
        is_fact = entry.standing not in (Standing.AIM, Standing.RIVAL)
        for label in entry.step.labels if is_fact else ():
            self._by_label[label].append(entry)
        if not by_citation:
            self._by_key[fact.key, _shelf(entry)].append(entry)
            self._recent.extend([entry] * is_fact)

    def definitions(self, key: Key) -> list[Entry]:
        """The latest first, as in each list below."""
        return self._shelved(key, "definitions")

    def quoted(self, key: Key) -> list[Entry]:
        return self._shelved(key, "quoted")

    def values(self, key: Key) -> list[Entry]:
        return self._shelved(key, "values")

    def aims(self, key: Key) -> list[Entry]:
        return self._shelved(key, Standing.AIM.name)[:2]

    def rivals(self, key: Key) -> list[Entry]:
        return self._shelved(key, Standing.RIVAL.name)[:2]

    def about(self, key: Key) -> list[Entry]:
        """The latest few of any standing but these two."""
        shelves = ("definitions", "quoted", "values", "others")
        found = [each for shelf in shelves for each in self._shelved(key, shelf)[:_RECENT]]
        return sorted(found, key=lambda each: -each.time)[:_RECENT]

    def recent(self, bounds: bool = False) -> list[Entry]:
        near = (
            each
            for each in reversed(self._bounds if bounds else self._recent)
            if self._context.sentence - each.sentence <= _SENTENCES_OF_RECENT
        )
        return list(islice(self._alive(near), _RECENT))

    def cited(self, labels: Iterable[str]) -> list[Entry]:
        """A citation brings an equation back from any block."""
        found = (each for label in labels for each in self._by_label.get(label, ())[-_RECENT:])
        return sorted(dict.fromkeys(found), key=lambda each: -each.time)

    def is_described_since(self, entry: Entry) -> bool:
        letter = entry.fact.key[0].partition("_")[0]
        return self._described.get(letter, 0) > max(
            entry.sentence + 1, entry.confirmed[1] if entry.confirmed else 0
        )

    def _shelved(self, key: Key, shelf: str) -> list[Entry]:
        entries = self._by_key.get((key, shelf), [])
        while entries and not self._is_within(entries[-1].blocks):
            entries.pop()
        return list(self._alive(reversed(entries[-_DEPTH:])))

    def _alive(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        for entry in entries:
            endings = (each for name in entry.depends for each in self._endings.get(name, ()))
            is_ended = any(
                time > entry.time and sentence > entry.sentence and self._is_within(blocks)
                for time, sentence, blocks in endings
            )
            is_past = entry.last_sentence is not None and self._context.sentence > entry.last_sentence
            # What one exercise says in passing does not reach the next.
            is_past |= entry.task < self._context.task and entry.task > 0 and entry.role != Role.DEFINES
            if self._is_within(entry.blocks) and not is_ended and not is_past:
                yield entry

    def _is_within(self, blocks: tuple[int, ...]) -> bool:
        return self._context.blocks[: len(blocks)] == blocks


def _shelf(entry: Entry) -> str:
    fact, standing = entry.fact, entry.standing
    if standing in (Standing.AIM, Standing.RIVAL):
        return standing.name
    if standing == Standing.FOLLOWS:
        return "others"
    if fact.is_value:
        return "values"
    if standing == Standing.DEFINITION:
        return "definitions"
    return "quoted" if fact.general and isinstance(fact.subject, Term) else "others"
