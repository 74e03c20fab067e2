"""What the context states of the letters of one claim, in the terms of the policy."""

from __future__ import annotations

from proofs.claims.claim import Claim
from proofs.claims.expr import free_symbols
from proofs.documents.context.conditions import DECLARED, Stated
from proofs.documents.context.cues import Cue
from proofs.documents.context.scope import Context
from proofs.notation.english import listed
from proofs.notation.latex.parts import TOP
from proofs.notation.letters import COUNTERS
from proofs.policy.domains import Given
from proofs.policy.positions import indices_of, letters_of, positions
from proofs.policy.starts import LATEST_START


def given_for(claim: Claim, context: Context) -> Given:
    """An index may double as a variable if both sides use it so."""
    stated = _relevant(claim, context)
    reals = frozenset(name for each in stated if each.real for name in each.names)
    # A letter that was real before has a new meaning as the limit of a sum.
    reals -= positions(claim).counted.difference(*(each.names for each in context.stated if each.real))
    bounded = {name for each in stated for name in each.names}
    customary = COUNTERS - ({"i"} - bounded)
    integers = {
        *customary,
        *indices_of(claim),
        *(name for each in stated if each.integer for name in each.names),
    }
    single = [each for each in stated if each.condition is not None and len(each.names) == 1]
    # The definitions file's `for` is a default for the whole document, and no word of the author's.
    room = {min(each.names): LATEST_START for each in single if each.line == DECLARED}
    room |= {min(each.names): 1 for each in single if each.loose}
    own = (each for each in single if each in context.stated and Cue.STATEMENT in context.cues)
    return Given(
        integers=frozenset(integers - reals),
        reals=reals,
        conditions=tuple(dict.fromkeys(each.condition for each in stated if each.condition is not None)),
        room=room,
        strays=frozenset(indices_of(claim) & (free_symbols(claim.left) ^ free_symbols(claim.right))),
        firm=frozenset(min(each.names) for each in own).difference(room),
        unbounded=frozenset([TOP.name]),
    )


def source_of_domain(claim: Claim, context: Context) -> str:
    """Empty where there is no domain."""
    if not claim.domain.variables and not claim.domain.bounds:
        return ""
    used = [each for each in _relevant(claim, context) if each.condition is not None]
    lines = sorted({each.line for each in used} - {DECLARED})
    parts = [f"stated at line{'s' * (len(lines) > 1)} {listed(map(str, lines))}"] if lines else []
    parts += ["declared"] * any(each.line == DECLARED for each in used)
    unsaid = [name for name in claim.domain.variables if all(each.names != {name} for each in used)]
    start = f", but for the start of {listed(unsaid)}, which is assumed" if unsaid else ""
    return f"the domain is {listed(parts) + start if parts else 'assumed'}"


def _relevant(claim: Claim, context: Context) -> list[Stated]:
    letters = set(letters_of(claim))
    return [each for each in context.conditions if each.names and each.names <= letters]
