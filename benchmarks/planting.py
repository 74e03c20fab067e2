"""Plants slips in the source of steps that were proved, and says what the audit makes of each."""

import random
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from proofs.claims.record import Record
from proofs.claims.verdict import FAULTY, Verdict
from proofs.documents.steps.links import Step
from proofs.notation.latex.signs import is_digit
from proofs.policy.trial import first_failure
from proofs.runtime.deadline import OutOfTime, time_limit
from proofs.witnesses import exact

KINDS = ("digit", "sign", "letter")
FATES = ("flagged", "suspect", "missed", "proved from a later start", "proved though false", "still true")
#: Slips stand this many lines apart, so that none hides another.
_APART = 3


@dataclass(frozen=True)
class Slip:
    """One character of a file is replaced by `new`, in the right side of the step with this `id`."""

    id: str
    kind: str
    file: str
    position: int
    new: str


def choose_slips(steps: list[Step], texts: dict[str, str], most: int, seed: int) -> list[Slip]:
    chance, slips, taken = random.Random(seed), [], set()
    for step in chance.sample(steps, len(steps)):
        near = {(step.place.file, step.place.line + offset) for offset in range(-_APART, _APART + 1)}
        options = {kind: found for kind in KINDS if (found := list(_options(step, kind, texts, chance)))}
        if options and taken.isdisjoint(near) and len(slips) < most:
            slips.append(chance.choice(options[chance.choice(list(options))]))
            taken.add((step.place.file, step.place.line))
    return slips


def _options(step: Step, kind: str, texts: dict[str, str], chance: random.Random):
    letters = sorted({each.text for each in (*step.left, *step.right) if _is_small_letter(each.text)})
    for token in step.right:
        text, choices = token.text, []
        if kind == "digit" and is_digit(text):
            choices = [str(int(text) + by) for by in (-1, 1, 2) if 0 < int(text) + by < 10]
        elif kind == "sign" and text in ("+", "-"):
            choices = ["+-".replace(text, "")]
        elif kind == "letter" and text in letters:
            choices = [each for each in letters if each != text]
        # A token that a macro made stands nowhere in the file.
        if choices and texts.get(token.file, "")[token.position : token.position + 1] == text:
            yield Slip(step.id, kind, token.file, token.position, chance.choice(choices))


def _is_small_letter(text: str) -> bool:
    return len(text) == 1 and text.isascii() and text.islower()


def plant(slips: list[Slip], texts: dict[str, str]) -> None:
    """Rewrites the files, which must be copies."""
    for file in {slip.file for slip in slips}:
        characters = list(texts[file])
        for slip in (each for each in slips if each.file == file):
            characters[slip.position] = slip.new
        Path(file).write_text("".join(characters), encoding="utf-8")


def fate(before: Record, after: Record | None) -> str:
    """A changed step is still true only if it holds on the domain of the original, read in the same way."""
    if after is None:
        return "missed"
    if after.outcome.verdict in FAULTY:
        return "flagged"
    if after.outcome.verdict not in (Verdict.PROVED, Verdict.CHECKED):
        return "suspect" if after.outcome.suspect else "missed"
    is_read_alike = all(before.note.count(word) >= after.note.count(word) for word in ("With ", "read as"))
    claim, domain = after.claim, before.claim.domain
    if set(claim.domain.variables) == set(domain.variables):
        claim = replace(claim, domain=domain)
    with suppress(exact.Unevaluable, OutOfTime), time_limit(10):
        if is_read_alike and first_failure(claim) is None:
            return "still true"
        if is_read_alike and "Outside this domain" in after.note:
            return "proved from a later start"
    return "proved though false"
