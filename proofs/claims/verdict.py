"""What the tool says about a claim, and the evidence for it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple, TypeAlias

#: Plain JSON data: a list of the kernel's rules, each a dict with a "rule" key.
Certificate: TypeAlias = list[dict[str, Any]]


def proof_within(certificate: Any) -> Any:
    """The proof by the kernel's theories. None for a certificate of the core."""
    match certificate:
        case [{"rule": "theories", "proof": proof}] | [{"rule": "theories", "fails": proof}]:
            return proof
    return None


#: The note on the coverage of a claim about growth or a limit.
LARGE_VALUES = "large values bear it out, and alone they decide nothing"


class Verdict(StrEnum):
    PROVED = "proved"
    CHECKED = "checked"
    REFUTED = "refuted"
    ILL_FORMED = "ill-formed"
    UNDECIDED = "undecided"
    DEFINITION = "definition"
    NO_CLAIM = "no-claim"


FAULTY = (Verdict.REFUTED, Verdict.ILL_FORMED)
OPEN = (Verdict.CHECKED, Verdict.UNDECIDED)


class SympyCheck(StrEnum):
    """What SymPy made of a proof or a counterexample."""

    DIRECT = "direct"
    CONFIRMED = "confirmed"
    INCONCLUSIVE = "inconclusive"


class InternalError(Exception):
    """Two of the kernel, the exact check and SymPy disagree: a fault of the tool, never of the claim."""


@dataclass(frozen=True)
class Counterexample:
    """A point of the domain, and the exact value of each side there, or "undefined".

    `indeterminates` holds the rational values that the other symbols were given, as text.
    `smallest` is False when earlier points of the domain were not all tried.
    """

    point: Mapping[str, int]
    left: str
    right: str
    indeterminates: Mapping[str, str] = field(default_factory=dict)
    smallest: bool = True

    @property
    def is_undefined(self) -> bool:
        return "undefined" in (self.left, self.right)


class Excuse(NamedTuple):
    """What would have to be so for a false claim to hold. An `innocent` one is likelier than a slip.

    A `shown` one was tried: the claim then holds at its first few points.
    """

    unless: str
    innocent: bool = False
    shown: bool = False


@dataclass(frozen=True)
class Suspect:
    """A claim that is false as read, and cannot safely be called wrong. It holds only if `unless` is so.

    `likelihood` orders suspects: from 0, for a condition that an author may think needless, to 3.
    """

    counterexample: Counterexample
    unless: str
    likelihood: int = 1


@dataclass(frozen=True)
class Coverage:
    """What the exact check really tried: all `points` points of the domain within `ranges`.

    Where the sides could only be compared as balls that overlap, they agree to at least these `digits`.
    """

    ranges: Mapping[str, tuple[int, int]]
    points: int
    note: str = ""
    digits: int | None = None


@dataclass(frozen=True)
class Outcome:
    """`uses` names the lemmas that the certificate rests on, and `unfolds` the sequences' definitions.

    `excluded` lists the values of indeterminates at which a side is undefined, such as "x ≠ 1". For a
    refuted claim, `difference` is left minus right in closed form, and `holds_for` a smaller domain on
    which it is proved; both are text, and present only when found. `sympy` is None where SymPy was
    not asked, and `sympy_reason` says why it could not tell. Only an undecided claim can be a `suspect`.
    """

    verdict: Verdict
    reason: str
    counterexample: Counterexample | None = None
    coverage: Coverage | None = None
    certificate: Certificate | None = None
    uses: tuple[str, ...] = ()
    unfolds: tuple[str, ...] = ()
    excluded: tuple[str, ...] = ()
    difference: str | None = None
    holds_for: str | None = None
    timed_out: bool = False
    sympy: SympyCheck | None = None
    sympy_reason: str | None = None
    suspect: Suspect | None = None
