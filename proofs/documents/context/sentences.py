"""Groups a document's chains into sentences, each of which knows the block that it stands in."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from proofs.documents.steps.chains import Chain
from proofs.documents.tex.layout import BLOCK_END, BLOCK_START, NEW_PARAGRAPH, NEW_SECTION

#: Stands for a formula among the words.
FORMULA = "§"
_NEAR = 300
_BLANK = rf"[\s{BLOCK_START}{BLOCK_END}]"
_END = re.compile(
    rf"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[eE]q)(?<!\.)[.?!](?:{_BLANK}+|$)"
    rf"|[。{NEW_PARAGRAPH}{NEW_SECTION}]{_BLANK}*"
)


@dataclass
class Sentence:
    """`words` has the text before each chain, and then that after the last. `pieces` numbers the chains.

    `opening` is the break before it. It stands in `depth` blocks, of which `kept` were open before.
    A `question` just before it leads into a formula that opens it.
    """

    opening: str = ""
    depth: int = 0
    kept: int = 0
    question: str = ""
    words: list[str] = field(default_factory=lambda: [""])
    chains: list[Chain] = field(default_factory=list)
    pieces: list[int] = field(default_factory=list)

    @property
    def text(self) -> str:
        return FORMULA.join(self.words)

    def lead(self, at: int) -> str:
        own = FORMULA.join(self.words[max(0, at - 8) : at + 1])[-_NEAR:]
        return own if own.strip() else self.question[-_NEAR:]

    def following(self, opening: str) -> Sentence:
        depth = kept = self.depth
        for mark in opening:
            depth += (mark == BLOCK_START) - (mark == BLOCK_END)
            kept = min(kept, depth)
        return Sentence(opening, depth, kept, self.text if self.text.endswith("?") else "")


def sentences_of(pieces: list[Chain | str]) -> Iterator[Sentence]:
    sentence = Sentence()
    for at, piece in enumerate(pieces):
        if isinstance(piece, Chain):
            sentence.chains.append(piece)
            sentence.pieces.append(at)
            sentence.words.append("")
            continue
        following, position = pieces[at + 1] if at + 1 < len(pieces) else "", 0
        is_shown = bool(sentence.chains) and sentence.chains[-1].formula.place.display
        if is_shown and not sentence.words[-1].strip() and re.match(r"\s+[A-Z]", piece):
            yield sentence
            sentence = sentence.following("")
        for end in _END.finditer(piece):
            sentence.words[-1] += piece[position : end.start()] + "?" * end[0].startswith("?")
            position = end.end()
            # A blank line before a display ends no sentence.
            leads_on = position == len(piece) and isinstance(following, Chain) and following.is_displayed
            if NEW_SECTION in end[0] or not (leads_on and end[0].isspace() and sentence.words[-1].strip()):
                yield sentence
                sentence = sentence.following(end[0])
        sentence.words[-1] += piece[position:]
    yield sentence
