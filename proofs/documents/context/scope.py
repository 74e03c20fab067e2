"""What the words around a chain say of it: its domain, the substitutions in force, and how it is meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from proofs.claims.expr import free_symbols
from proofs.documents.context import cues as wording
from proofs.documents.context.conditions import (
    Assignment,
    Stated,
    assignment_in,
    lower_bound,
    solved_from,
    stated_by,
)
from proofs.documents.context.cues import Cue, cues_in
from proofs.documents.steps.chains import Chain
from proofs.documents.tex.layout import NEW_PARAGRAPH, NEW_SECTION
from proofs.notation.latex.tokens import source_text, text_at
from proofs.notation.latex.usage import COUNTERS

#: How many sentences a value such as n = 1, a substitution, and a remark on the setting stay in force.
_REACH_OF_VALUE, _REACH_OF_SUBSTITUTION, _REACH_OF_SETTING = 4, 25, 8
_FORMULA = "§"
_NEAR = 300
_SMALL_STARTS = range(1, 5)


_SENTENCE_END = re.compile(
    rf"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[eE]q)(?<!\.)[.?!。](?:\s+|$)|[{NEW_PARAGRAPH}{NEW_SECTION}]\s*"
)


@dataclass(frozen=True)
class Context:
    """`stated` conditions come with the chain, and `earlier` ones are the latest before it."""

    stated: tuple[Stated, ...] = ()
    earlier: tuple[Stated, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    cues: Cue = Cue.NONE

    @property
    def integers(self) -> set[str]:
        """The symbols that the text calls integers."""
        return {name for each in (*self.stated, *self.earlier) if each.integer for name in each.names}


@dataclass
class _Sentence:
    """`words` has the text before each chain, and then that after the last."""

    opens_section: bool = False
    words: list[str] = field(default_factory=lambda: [""])
    chains: list[Chain] = field(default_factory=list)

    @property
    def text(self) -> str:
        return _FORMULA.join(self.words)


def contexts(pieces: list[Chain | str]) -> dict[Chain, Context]:
    sentences, memory = list(_sentences(pieces)), _Memory()
    found: dict[Chain, Context] = {}
    for number, sentence in enumerate(sentences):
        memory.enter(sentence, number)
        following = sentences[number + 1].text if number + 1 < len(sentences) else ""
        shared = memory.setting() | cues_in(wording.IN_SENTENCE, sentence.text)
        shared |= Cue.DENIED if wording.DENIED_NEXT.search(following[:_NEAR]) else Cue.NONE
        found.update(_within(sentence, shared, memory))
    return found


def _within(sentence: _Sentence, shared: Cue, memory: _Memory) -> Iterator[tuple[Chain, Context]]:
    chains, words = sentence.chains, sentence.words
    stated = [stated_by(chain, *words[at : at + 2]) for at, chain in enumerate(chains)]
    assigned = list(map(assignment_in, chains))
    claims = [bool(chain.links) and not stated[at] and not assigned[at] for at, chain in enumerate(chains)]
    count, is_lasting = sum(claims), bool(wording.LASTING.search(words[0][:_NEAR]))
    leads = [_FORMULA.join(words[max(0, at - 8) : at + 1])[-_NEAR:] for at in range(len(chains))]
    given = [bool(wording.GIVES.search(lead)) for lead in leads]
    for at, chain in enumerate(chains):
        before, after = _neighbours(claims, at, -1), _neighbours(claims, at, 1)
        later = [each for place in after for each in stated[place]]
        covered = frozenset().union(*(each.names for each in later))
        before = [place for place in before if not _is_aside_of_another(chains, place, chain)]
        own = [each for place in before for each in stated[place] if not each.names <= covered] + later
        values = memory.values()
        for place in after:
            if (value := assigned[place]) is None:
                continue
            is_beside = chains[place].formula is chain.formula and not words[place].strip(" ,")
            is_substitution = value.name in COUNTERS and bool(free_symbols(value.value))
            if given[place] or (is_beside and (is_substitution or chains[place].is_note)):
                values[value.name] = value._replace(near=True)
        cues = shared | cues_in(wording.IN_LEAD, leads[at]) | _split(chain, *words[at : at + 2])
        if at + 1 < len(chains) and wording.IN_A_STRUCTURE.match(words[at + 1]):
            cues |= Cue.MODULAR
        if len(chain.links) == count == 1 and chain.sides[0].tokens:
            cues |= Cue.STATEMENT
        if stated[at] and len(chains) > 1:
            cues |= Cue.CONDITION
        yield chain, Context(tuple(own), memory.conditions(), tuple(values.values()), cues)
        value = assigned[at] or solved_from(chain)
        # x = 2 may be the answer to an equation, where n = 1 begins a case.
        is_answer = value and not (given[at] or free_symbols(value.value) or value.name in COUNTERS)
        # A condition that follows a claim belongs to that claim alone.
        lasts = is_lasting or not any(claims[max(0, at - 20) : at])
        # The start in "If k > 0, then ..." is that of one case.
        is_case = count > 0 and bool(wording.CASE.search(leads[at]))
        kept = [each for each in stated[at] if lasts and not (is_case and lower_bound(each) in _SMALL_STARTS)]
        memory.learn(kept, None if is_answer else value, is_lasting)


def _is_aside_of_another(chains: list[Chain], place: int, chain: Chain) -> bool:
    formula = chains[place].formula
    is_aside = place > 0 and chains[place - 1].formula is formula
    return is_aside and formula.place.display is not None and formula is not chain.formula


def _split(chain: Chain, before: str, after: str) -> Cue:
    """Whether part of the formula was typed outside the dollar signs."""
    outside = re.search(r"(?:[+*/=×−]\s*|\s-\s*|\d)$", before[-5:]) or re.match(r"\s*[+*/=×−]|\d|!\S", after)
    is_argument = re.search(r"[A-Za-z]$", before[-1:]) and text_at(chain.sides[0].tokens, 0) == "("
    return Cue.SPLIT if (outside or is_argument) and not chain.is_displayed else Cue.NONE


def _neighbours(claims: list[bool], at: int, direction: int) -> list[int]:
    """The chains on one side, up to the next claim. One before a list of claims bears on them all."""
    places = range(
        at + direction, max(-1, at - 20) if direction < 0 else min(len(claims), at + 20), direction
    )
    found: list[int] = []
    for place in places:
        if not claims[place]:
            found.append(place)
        elif found or direction > 0:
            break
    return found


def _sentences(pieces: list[Chain | str]) -> Iterator[_Sentence]:
    sentence = _Sentence()
    for at, piece in enumerate(pieces):
        if isinstance(piece, Chain):
            sentence.chains.append(piece)
            sentence.words.append("")
            continue
        following, position = pieces[at + 1] if at + 1 < len(pieces) else "", 0
        displayed = (
            bool(sentence.chains)
            and sentence.chains[-1].formula.place.display
            and not sentence.words[-1].strip()
        )
        if displayed and re.match(r"\s+[A-Z]", piece):
            yield sentence
            sentence = _Sentence()
        for end in _SENTENCE_END.finditer(piece):
            sentence.words[-1] += piece[position : end.start()] + "?" * end[0].startswith("?")
            position = end.end()
            # A blank line before a display ends no sentence.
            leads_on = position == len(piece) and isinstance(following, Chain) and following.is_displayed
            if NEW_SECTION in end[0] or not (leads_on and end[0].isspace() and sentence.words[-1].strip()):
                yield sentence
                sentence = _Sentence(NEW_SECTION in end[0])
        sentence.words[-1] += piece[position:]
    yield sentence


class _Memory:
    """What earlier sentences said, each with the number of the last sentence for which it holds."""

    def __init__(self) -> None:
        self.number = 0
        self._lasting: dict[frozenset[str], Stated] = {}
        self._conditions: dict[tuple[frozenset[str], bool], tuple[Stated, int]] = {}
        self._values: dict[str, tuple[Assignment, int]] = {}
        self._setting: dict[Cue, int] = {}

    def enter(self, sentence: _Sentence, number: int) -> None:
        self.number = number
        kept = ((name, each, last) for name, (each, last) in self._values.items() if last >= number)
        self._values = {name: (each._replace(near=False), last) for name, each, last in kept}
        self._conditions = {key: each for key, each in self._conditions.items() if each[1] >= number}
        if sentence.opens_section:
            self._conditions, self._setting = {}, {}
        if sentence.opens_section or wording.GENERAL.search(sentence.words[0]):
            self._values = {name: each for name, each in self._values.items() if free_symbols(each[0].value)}
        cues = cues_in(wording.IN_SETTING, sentence.text)
        sides = (source_text(side.tokens) for chain in sentence.chains for side in chain.sides)
        cues |= Cue.MODULAR if any(map(wording.QUOTIENT.search, sides)) else Cue.NONE
        self._setting |= dict.fromkeys(cues, number + _REACH_OF_SETTING)

    def learn(self, stated: list[Stated], assigned: Assignment | None, lasting: bool) -> None:
        for each in stated:
            is_start = lower_bound(each) is not None
            if lasting and is_start:
                self._lasting[each.names] = each
            reach = _REACH_OF_SUBSTITUTION if is_start else _REACH_OF_SETTING
            self._conditions[each.names, is_start] = each, self.number + reach
            if is_start:
                self._values = {
                    n: v for n, v in self._values.items() if n not in each.names or free_symbols(v[0].value)
                }
        if assigned is not None:
            reach = _REACH_OF_SUBSTITUTION if free_symbols(assigned.value) else _REACH_OF_VALUE
            self._values.pop(assigned.name, None)
            self._values[assigned.name] = assigned._replace(near=True), self.number + reach

    def conditions(self) -> tuple[Stated, ...]:
        return (
            *self._lasting.values(),
            *(each for each, _ in self._conditions.values()),
        )

    def values(self) -> dict[str, Assignment]:
        return {name: each for name, (each, _) in self._values.items()}

    def setting(self) -> Cue:
        return Cue(sum(cue.value for cue, last in self._setting.items() if last >= self.number))
