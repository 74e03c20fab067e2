"""Raises the start of a domain as far as a claim needs, and no further."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from proofs.claims.claim import Claim, Domain
from proofs.claims.expr import Condition, Num, Sym
from proofs.policy.trial import holds, is_telling

#: How far the start of an unstated domain may be raised.
LATEST_START = 5


_STRETCH = 3


class Raiser:
    def __init__(self, claim: Claim, starts: Mapping[str, int]) -> None:
        self._claim, self._starts = claim, starts

    def earliest(self, room: Mapping[str, int], must_tell: bool = True) -> dict[str, int] | None:
        """The first starts within `room` from which the claim holds, and if it `must_tell`, is not 0 = 0."""
        latest = {name: start + room[name] for name, start in self._starts.items()}
        if not holds(self._from(latest)):
            return None
        found = {name: min(start + 1, latest[name]) for name, start in self._starts.items()}
        found = found if found == latest or holds(self._from(found)) else latest
        for name, start in self._starts.items():
            while found[name] > start and holds(self._from(found | {name: found[name] - 1})):
                found[name] -= 1
        # A later start may only have pushed the first failure out of sight.
        later = self._from(found)
        return found if holds(later, _STRETCH) and (not must_tell or is_telling(later)) else None

    def _from(self, starts: Mapping[str, int]) -> Claim:
        domain = self._claim.domain
        for name, start in starts.items():
            domain = domain.starting(name, start) if start > self._starts[name] else domain
        return replace(self._claim, domain=domain)


def starts_of(domain: Domain) -> dict[str, int]:
    starts: dict[str, int] = {}
    for condition in domain.conditions:
        match condition:
            case Condition(Sym(name), ">=" | ">" as relation, Num(value)) if name in domain.variables:
                starts[name] = max(value + (relation == ">"), starts.get(name, value))
    return starts
