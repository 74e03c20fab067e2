"""The claims that two sides can be read as, and a lone equation as `proofs check` takes it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from proofs.claims.claim import Claim, Domain
from proofs.notation.functions import BY_LETTER
from proofs.notation.latex.choices import Choices, Reading, readings
from proofs.notation.latex.grammar import read_sides
from proofs.notation.latex.meaning import Notation, claim_of
from proofs.notation.latex.signs import GAP, RELATIONS, ROW
from proofs.notation.latex.spelling import respell
from proofs.notation.latex.tokens import Token, Tokens, Unread, environment, split, tokenize
from proofs.notation.latex.usage import Names, survey
from proofs.notation.text.tokens import MAX_LENGTH, ParseError

_DELIMITERS = frozenset(["$", r"\[", r"\]", r"\(", r"\)", "&", ROW, GAP])
_DISPLAY = re.compile("equation|align|displaymath|gather|multline|eqnarray")


def read_equation(left: Tokens, right: Tokens, names: Names, notation: Notation) -> Iterator[Reading[Claim]]:
    def read(choices: Choices) -> Claim:
        sides = read_sides([left, right], names, choices)
        return claim_of(sides[0], sides[1], notation, choices)

    return readings(read)


def parse_latex_claim(text: str, domain: Domain | None = None) -> Claim:
    r"""The conventional reading of one equation. Raises `ParseError`.

    >>> from proofs.notation.text.printer import claim_text
    >>> claim_text(parse_latex_claim(r"\sum_{0 \le k < n} H_k^{(2)} = 1"))
    'Sum(harmonic(k, 2), (k, 0, n - 1)) = 1'
    """
    return readings_of(text, domain or Domain())[0].value


def readings_of(text: str, domain: Domain) -> list[Reading[Claim]]:
    """H, F and L with an index are the harmonic, Fibonacci and Lucas numbers. Raises `ParseError`."""
    if len(text) > MAX_LENGTH:
        raise ParseError(f"the text is longer than the limit of {MAX_LENGTH:,} characters", text, MAX_LENGTH)
    notation = Notation(
        standard=frozenset(BY_LETTER.keys() - {"C"}).difference(domain.variables), is_agreed=True
    )
    try:
        left, right = _sides(respell(tokenize(text)))
        usage = survey([left, right])
        named = (*domain.variables, *domain.reals)
        usage = replace(usage, bare=usage.bare.union(named), lone=usage.lone.union(named))
        found = read_equation(left, right, Names(usage, arities=notation.arities), notation)
        return [replace(each, value=replace(each.value, domain=domain)) for each in found]
    except Unread as fault:
        problem = fault.problem.removesuffix(": if it is a macro, declare it")
        raise ParseError(problem, text, fault.token.position if fault.token else 0) from None


def _sides(tokens: list[Token]) -> tuple[Tokens, Tokens]:
    tokens = [
        token
        for token in tokens
        if token.text not in _DELIMITERS
        and not _DISPLAY.fullmatch(environment(token) or environment(token, "end") or "")
    ]
    while tokens and tokens[-1].text in (".", ",", ";"):
        tokens.pop()
    parts, signs = split(tokens, RELATIONS)
    if not signs:
        # An unclosed bracket hides the sign from `split`.
        braced = [token._replace(text="?") if token.text in "()[]" else token for token in tokens]
        parts, signs = split(braced, RELATIONS)
        parts = [tokens[: len(parts[0])], tokens[len(parts[0]) + 1 :]]
    if not signs:
        raise Unread("expected '=' and a right side", tokens[-1] if tokens else None)
    if len(signs) > 1:
        raise Unread("a claim has one '=': give a chain to `proofs audit`, and conditions to --for", signs[1])
    if signs[0].text != "=":
        raise Unread(f"only equations can be checked, not {signs[0].text}", signs[0])
    if not all(parts):
        raise Unread("a side of the equation is missing", signs[0])
    return parts[0], parts[1]
