"""Turns a document's chains into steps: each relation with the side before it, wherever that stands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from re import sub

from proofs.claims.record import Place
from proofs.documents.context.cues import Cue
from proofs.documents.context.scope import Context, contexts
from proofs.documents.steps.chains import Chain, Side, cut, repeated
from proofs.documents.tex.layout import NEW_SECTION, Document
from proofs.notation.latex.spelling import DEFINES, QUERIED, TIMES
from proofs.notation.latex.tokens import Token, Tokens, Unread, source_text
from proofs.notation.latex.usage import Usage, survey

EQUALS = ("=", QUERIED)
_OPERATORS = ("+", "-", TIMES)
#: How many chains back the side may stand that a display carries on from.
_LOOK_BACK = 12
#: A first side of fewer tokens names what is calculated, and carries nothing on.
_SHORTEST_CARRIED = 12


@dataclass(frozen=True)
class Step:
    """`sign` is empty for a display that has none, and may carry on from `left`.

    `others` are further sides that it may carry on from, and `spans` the sides that stand around each of
    its own. A `first` step begins a chain, and a `rewrites` one is laid out as a link in a calculation.
    `problem` says why a display could not be cut into steps.
    `declared` is the user's word on whether the step is an identity.
    """

    place: Place
    sign: str = ""
    left: Tokens = ()
    right: Tokens = ()
    others: tuple[Tokens, ...] = ()
    spans: tuple[tuple[Tokens, Tokens], ...] = ()
    usage: Usage = field(default_factory=Usage)
    context: Context = field(default_factory=Context)
    doubts: tuple[str, ...] = ()
    first: bool = True
    rewrites: bool = False
    problem: str | None = None
    declared: bool | None = None
    id: str = ""

    @property
    def printed(self) -> str:
        left = source_text(self.left) if self.sign else ""
        return f"{left} {self.sign} {source_text(self.right)}".strip()


def steps_of(document: Document) -> list[Step]:
    """In the order of the source. Of the running text, only equations are steps."""
    pieces: list[Chain | str] = []
    unread: dict[Chain, str] = {}
    for formula in document.formulas:
        pieces.append(formula.before)
        try:
            if not formula.closed:
                raise Unread("the display is never closed")
            _extend(pieces, cut(formula))
        except Unread as fault:
            pieces.append(chain := Chain(formula))
            unread[chain] = fault.problem
    pieces.append(document.after)
    found, steps, earlier, words = contexts(pieces), list[Step](), list[Chain](), False
    for piece in pieces:
        if isinstance(piece, str):
            words |= any(map(str.isalpha, piece))
            earlier = [] if NEW_SECTION in piece else earlier
        elif piece in unread:
            steps.append(Step(piece.formula.place, problem=unread[piece]))
            earlier = []
        else:
            if Cue.CONDITION in found[piece].cues and piece.sides[0].tokens and _is_beside(piece, earlier):
                continue
            steps += _links(piece, found[piece], earlier[-_LOOK_BACK:], words)
            if not piece.is_note and (piece.links or len(piece.sides[0].tokens) > 2):
                earlier.append(piece)
                words = False
    return steps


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
                end.doubt = start.doubt = "the minus sign may begin a new formula, or carry on the one before"
            if opening != "-" or last in _OPERATORS or not chain.links:
                end.tokens += start.tokens[last == opening :]
                before.sides += chain.sides[1:]
                before.links += chain.links
                pieces[-1:] = new[1:]
                return
    pieces += new


def _links(chain: Chain, context: Context, earlier: list[Chain], words: bool) -> Iterator[Step]:
    """`words` stand between this chain and the last of the `earlier` ones."""
    sides, links, place = list(chain.sides), list(chain.links), chain.formula.place
    if earlier and not words and earlier[-1].links and not earlier[-1].sides[-1].tokens:
        dangling = earlier[-1].links[-1]
        if sides[0].tokens:
            sides, links = [Side(), *sides], [dangling, *links]
        elif links:
            links[0] = replace(links[0], sign=repeated(dangling.sign, links[0].sign))
    resumes = not sides[0].tokens
    origins = _origins(earlier, words) if resumes and not _is_alternative(chain, earlier, words) else []
    sides[0] = origins[0] if origins else sides[0]
    parts = [tuple(side.tokens) for side in sides]
    blank = Step(place, usage=survey(parts), context=context)
    if chain.is_displayed and not resumes:
        yield from _carried(blank, chain, earlier)
    for number, link in enumerate(links):
        if not parts[number + 1] or not (chain.is_displayed or link.sign.text in (*EQUALS, DEFINES)):
            continue
        doubts = [side.doubt for side in sides[number : number + 2] if side.doubt]
        doubts += ["the sign asks a question, or holds in one case"] * (link.sign.text == QUERIED)
        doubts += ["part of the formula stands outside it"] * (Cue.SPLIT in context.cues)
        row = None if place.display is None else link.row
        yield replace(
            blank,
            place=replace(place, row=row, file=link.sign.file, line=link.sign.line),
            sign=link.sign.text,
            left=parts[number],
            right=parts[number + 1],
            others=() if number else tuple(tuple(each.tokens) for each in origins[1:]),
            spans=tuple(
                (parts[at], parts[at + 2]) for at in (number - 1, number) if 0 <= at < len(links) - 1
            ),
            doubts=tuple(dict.fromkeys(doubts)),
            first=not number and not resumes,
            rewrites=(link.opens_row and resumes) or len(links) > 2 or _is_laid_out(chain),
        )


def _origins(earlier: list[Chain], words: bool) -> list[Side]:
    """The sides that a formula which begins with a relation may carry on from, the likeliest first."""
    ends = [(each, side) for each in reversed(earlier) if (side := _end(each)) is not None]
    if not words:
        return [side for _, side in ends[:1]]
    displayed = [side for each, side in ends if each.is_displayed]
    likely = [*displayed[:1], *(side for _, side in ends[:4]), *displayed[1:3]]
    return list({id(side): side for side in likely}.values())


def _is_alternative(chain: Chain, earlier: list[Chain], words: bool) -> bool:
    """As in "the result is $> 0$ or $= 0$", where neither has a left side."""
    if not words or chain.is_displayed or not earlier or (before := earlier[-1]).is_displayed:
        return False
    return not before.sides[0].tokens and bool(before.links) and before.links[0].sign.text not in EQUALS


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
    left = tuple(end.tokens) if end is not None and is_new and is_long else ()
    if is_opening and (left or not chain.links):
        doubts = tuple(side.doubt for side in (start, end) if side is not None and side.doubt)
        place = replace(blank.place, row=1)
        usage = survey([left, start.tokens])
        yield replace(blank, place=place, left=left, right=tuple(start.tokens), usage=usage, doubts=doubts)


def _texts(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def with_ids(steps: list[Step], document: str) -> list[Step]:
    """Each step with an id made from its line, and from its file unless that is the document itself."""
    counts: Counter[str] = Counter()
    named = []
    for step in steps:
        file = step.place.file or ""
        prefix = "" if file == document else sub(r"\W+", "_", PurePath(file).stem) + "_"
        name = f"{prefix}{'line' if step.sign or step.problem else 'display_at'}_{step.place.line}"
        counts[name] += 1
        named.append(replace(step, id=name + f"_{counts[name]}" * (counts[name] > 1)))
    return named
