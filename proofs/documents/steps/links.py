"""Turns a document's chains into steps: each relation with the side before it, wherever that stands."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from pathlib import PurePath

from proofs.claims.record import Place
from proofs.claims.verdict import Excuse
from proofs.documents.steps.chains import Chain, Side, cut, repeated
from proofs.documents.steps.generating import with_generating_functions
from proofs.documents.steps.worded import with_worded_equations
from proofs.documents.tex.layout import NEW_SECTION, Document
from proofs.notation.latex.signs import CLAIMING, DEFINES, QUERIED, TIMES, is_digit
from proofs.notation.latex.tokens import Token, Tokens, Unread, argument, group_end, source_text
from proofs.notation.latex.usage import Usage, is_term, survey

EQUALS = ("=", QUERIED)
_OPERATORS = ("+", "-", TIMES)
#: How many chains back the side may stand that a display carries on from.
_LOOK_BACK = 12
#: A side of fewer tokens names what is calculated, or is a result, and no display carries it on unsaid.
_SHORTEST_CARRIED = 12
_NEW_SUBJECT = re.compile(r"\bthat\s+the\s+(?!above|last|latter|previous|right|left)", re.IGNORECASE)
_ASIDE = re.compile(
    r"(?i)\b(?:by|using|use|since|because|as|where|with|if|for|let|put|set|\w+ing|fact that)\W*$"
)


@dataclass(frozen=True)
class Step:
    """`sign` is empty for a display that has none, and may carry on from `left`.

    `piece` is the number of its chain among the document's pieces, and `spans` are the sides that stand
    around each of its own. A `first` step begins a chain, and a `rewrites` one is laid out as a link in a
    calculation. `problem` says why it cannot be read.
    """

    place: Place
    sign: str = ""
    left: Tokens = ()
    right: Tokens = ()
    piece: int | None = None
    spans: tuple[tuple[Tokens, Tokens], ...] = ()
    usage: Usage = field(default_factory=Usage)
    doubts: tuple[Excuse, ...] = ()
    first: bool = True
    rewrites: bool = False
    problem: str | None = None
    id: str = ""
    labels: tuple[str, ...] = ()
    cites: tuple[str, ...] = ()
    proving: str = ""

    @property
    def printed(self) -> str:
        left = source_text(self.left) if self.sign else ""
        return f"{left} {self.sign} {source_text(self.right)}".strip()


def pieces_of(document: Document) -> list[Chain | str]:
    """The chains and the words between them. A formula that cannot be cut is an empty chain."""
    pieces: list[Chain | str] = []
    for formula in document.formulas:
        pieces.append(formula.before)
        try:
            if formula.problem is not None:
                raise Unread(formula.problem)
            _extend(pieces, cut(formula))
        except Unread as fault:
            pieces.append(Chain(replace(formula, problem=fault.problem)))
    return with_worded_equations(with_generating_functions([*pieces, document.after]))


def steps_of(pieces: list[Chain | str], conditions: Container[int]) -> list[Step]:
    """In the order of the source. The running text gives equations and bounds, but for its `conditions`."""
    steps, earlier, asides, words = list[Step](), list[Chain](), set[Chain](), ""
    for number, piece in enumerate(pieces):
        if isinstance(piece, str):
            words += piece if any(map(str.isalpha, piece)) else ""
            earlier = [] if NEW_SECTION in piece else earlier
        elif piece.formula.problem is not None:
            steps.append(Step(piece.formula.place, problem=piece.formula.problem))
            earlier = []
        elif not (number in conditions and piece.sides[0].tokens and _is_beside(piece, earlier)):
            found = _links(piece, earlier[-_LOOK_BACK:], asides, words)
            steps += (replace(step, piece=number) for step in found)
            if not piece.is_note and (piece.links or len(piece.sides[0].tokens) > 2):
                asides |= {piece} if _ASIDE.search(words[-40:]) else set()
                # A formula that interrupts a chain ends before that chain does.
                earlier.insert(len(earlier) - bool(earlier and _outlasts(earlier[-1], piece)), piece)
                words = ""
    return steps


def _outlasts(chain: Chain, other: Chain) -> bool:
    is_beside = chain.formula is other.formula and bool(chain.links and other.links)
    return is_beside and chain.links[-1].row > other.links[-1].row


def _is_beside(chain: Chain, earlier: list[Chain]) -> bool:
    return not chain.is_displayed or (bool(earlier) and earlier[-1].formula is chain.formula)


def _extend(pieces: list[Chain | str], new: list[Chain | str]) -> None:
    """A formula that begins with an operator, or follows one that ends in it, is the same formula."""
    before = pieces[-2] if len(pieces) > 1 and not str(pieces[-1]).strip() else None
    if new and isinstance(before, Chain) and isinstance(chain := new[0], Chain):
        end, start = before.sides[-1], chain.sides[0]
        last, opening = (side[0].text if side else "" for side in (end.tokens[-1:], start.tokens))
        if end.tokens and start.tokens and (last in _OPERATORS or opening in _OPERATORS):
            if opening == "-" and last not in _OPERATORS:
                end.doubt = start.doubt = Excuse("the minus sign that begins a display is read the other way")
            if opening != "-" or last in _OPERATORS or not chain.links:
                end.tokens += start.tokens[last == opening :]
                before.sides += chain.sides[1:]
                before.links += chain.links
                pieces[-1:] = new[1:]
                return
    pieces += new


def _links(chain: Chain, earlier: list[Chain], asides: set[Chain], words: str) -> Iterator[Step]:
    """`words` stand between this chain and the last of the `earlier` ones."""
    sides, links, place = list(chain.sides), list(chain.links), chain.formula.place
    if earlier and not words and earlier[-1].links and not earlier[-1].sides[-1].tokens:
        dangling = earlier[-1].links[-1]
        if sides[0].tokens:
            sides, links = [Side(), *sides], [dangling, *links]
        elif links:
            links[0] = replace(links[0], sign=repeated(dangling.sign, links[0].sign))
    if resumes := not sides[0].tokens:
        sides[0] = _origin(chain, earlier, asides, words)
    parts = [tuple(side.tokens) for side in sides]
    blank = Step(
        place,
        usage=survey(parts),
        labels=chain.formula.labels,
        cites=chain.formula.cites,
        proving=chain.formula.proving,
    )
    if chain.is_displayed and not resumes:
        yield from _carried(blank, chain, earlier)
    for number, link in enumerate(links):
        is_bound = CLAIMING.get(link.sign.text, "=")[0] in "<>" and not all(
            map(_is_short, parts[number : number + 2])
        )
        if not parts[number + 1] or not (
            chain.is_displayed or is_bound or link.sign.text in (*EQUALS, DEFINES)
        ):
            continue
        own = sides[number : number + 2]
        doubts = [side.doubt for side in own if side.doubt]
        doubts += [Excuse("the sign asks a question, or holds in one case", innocent=True)] * (
            link.sign.text == QUERIED
        )
        row = None if place.display is None else link.row
        yield replace(
            blank,
            place=replace(place, row=row, file=link.sign.file, line=link.sign.line),
            sign=link.sign.text,
            left=parts[number],
            right=parts[number + 1],
            spans=tuple(
                (parts[at], parts[at + 2]) for at in (number - 1, number) if 0 <= at < len(links) - 1
            ),
            doubts=tuple(dict.fromkeys(doubts)),
            first=not number and not resumes,
            rewrites=(link.opens_row and resumes) or len(links) > 2 or _is_laid_out(chain),
            problem=own[0].torn or own[1].torn,
        )


def _is_short(side: Tokens) -> bool:
    """A bound between such sides, as in 0 < x_1 or 5 < 12, is a condition or goes without saying."""
    return len(side) < 2 or is_term(side) or all(is_digit(each.text) or each.text in "-." for each in side)


def _origin(chain: Chain, earlier: list[Chain], asides: set[Chain], words: str) -> Side:
    """The side from which a formula that begins with a relation carries on, by the text alone."""
    ends = [(each, side) for each in reversed(earlier) if (side := _end(each)) is not None]
    if not words or not ends:
        return ends[0][1] if ends else Side()
    if not chain.is_displayed and len(chain.links) == 1 and len(chain.sides[1].tokens) < _SHORTEST_CARRIED:
        return Side()  # As in "an entry that is $= t$".
    shown = next((at for at, (each, _) in enumerate(ends) if each.is_displayed), len(ends))
    rivals = [side for each, side in ends[: shown + 1] if each.is_displayed or each not in asides]
    own = _texts(chain.sides[1].tokens) if chain.links else []
    best = max(rivals, key=lambda side: _likeness(_texts(side.tokens), own), default=Side())
    is_plain = len(rivals) == 1 or (shown < len(ends) and best is ends[shown][1])
    is_plain &= not _NEW_SUBJECT.search(words)
    return (
        best if is_plain else replace(best, doubt=Excuse("it carries on from another formula", innocent=True))
    )


def _likeness(ours: list[str], theirs: list[str]) -> float:
    return SequenceMatcher(None, ours, theirs).quick_ratio()


def _is_laid_out(chain: Chain) -> bool:
    return any(link.opens_row for link in chain.links[1:])


def _end(chain: Chain) -> Side | None:
    return next((side for side in reversed(chain.sides) if side.tokens), None)


def _carried(blank: Step, chain: Chain, earlier: list[Chain]) -> Iterator[Step]:
    """A display's first side may equal the end of the display before, with no sign to say so."""
    start = chain.sides[0]
    before = next((each for each in reversed(earlier) if each.is_displayed), None)
    is_opening = before is None or before.formula is not chain.formula
    end = _end(before) if before is not None and is_opening else None
    is_new = before is not None and all(_texts(side.tokens) != _texts(start.tokens) for side in before.sides)
    is_long = len(start.tokens) > _SHORTEST_CARRIED or not chain.links
    left = (
        tuple(end.tokens)
        if end is not None and is_new and is_long and len(end.tokens) > _SHORTEST_CARRIED
        else ()
    )
    place = replace(blank.place, row=1)
    if not chain.links and any(token.text == "=" for token in _outside_scripts(start.tokens)):
        yield replace(blank, place=place, right=tuple(start.tokens), problem="an equation in it is not read")
    elif is_opening and is_long:
        doubts = [side.doubt for side in (start, end) if side is not None and side.doubt]
        doubts += [Excuse("the display does not carry on from the one before")] * bool(chain.links)
        usage = survey([left, start.tokens])
        yield replace(
            blank, place=place, left=left, right=tuple(start.tokens), usage=usage, doubts=tuple(doubts)
        )


def _outside_scripts(tokens: list[Token]) -> Iterator[Token]:
    """Nor in the brackets of a set or an event."""
    at = 0
    while at < len(tokens):
        if tokens[at].text in ("_", "^"):
            at = argument(tokens, at + 1)[1]
        elif tokens[at].text in ("(", "[", r"\{") and at and (end := group_end(tokens, at)) is not None:
            at = end + 1
        else:
            yield tokens[at]
            at += 1


def _texts(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def with_ids(steps: list[Step], document: str) -> list[Step]:
    """Each step with an id made from its line, and from its file unless that is the document itself."""
    counts: Counter[str] = Counter()
    named = []
    for step in steps:
        file = step.place.file or ""
        prefix = "" if file == document else re.sub(r"\W+", "_", PurePath(file).stem) + "_"
        name = f"{prefix}{'line' if step.sign or step.problem else 'display_at'}_{step.place.line}"
        counts[name] += 1
        named.append(replace(step, id=name + f"_{counts[name]}" * (counts[name] > 1)))
    return named
