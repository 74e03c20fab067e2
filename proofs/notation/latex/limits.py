"""Reads what stands below and above a summation or product sign."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from proofs.claims.expr import Expr, Num, Sym, free_symbols
from proofs.notation.latex.linear import collected
from proofs.notation.latex.signs import DOTS, is_letter, name_of
from proofs.notation.latex.tokens import Token, Tokens, Unread, source_text, split

_RISING, _FALLING = ("<", r"\le"), (">", r"\ge")


class Range(NamedTuple):
    name: str
    lower: Expr
    upper: Expr


def read_limits(
    sign: Token,
    below: Tokens | None,
    above: Tokens | None,
    read: Callable[[Tokens], Expr],
    bound: Collection[str],
) -> list[Range]:
    """The range of each index, outermost first. `bound` holds the indices of the sums around this one."""
    if not below:
        raise Unread(f"{sign.text} has no limits", sign)
    unknown = Unread(
        f"the range {source_text(below)} of {sign.text} is not a finite one that can be read", sign
    )
    parts, signs = split(below, ("=", *_RISING, *_FALLING))
    kinds = [each.text for each in signs]
    if not kinds and above is not None and not index_names(below):
        raise Unread(f"the lower limit {source_text(below)} of {sign.text} names no index", sign)
    if kinds == ["="] and (names := index_names(parts[0])):
        lower, upper = _ends(parts[1], above, names)
        if upper is None:
            raise unknown
        return [Range(name, read(lower), read(upper)) for name in names]
    if kinds == ["="] and above is not None and (shifted := _shifted_index(*map(read, (*parts, above)))):
        return [shifted]
    if set(kinds) <= set(_FALLING):
        parts, kinds = parts[::-1], [_RISING[_FALLING.index(kind)] for kind in reversed(kinds)]
    if above is not None:
        parts, kinds = [*parts, above], [*kinds, r"\le"]
    if (
        above is None
        and kinds[1:-1] == ["="]
        and "=" not in kinds[::2]
        and all(len(index_names(part)) == 1 for part in parts[1:3])
    ):
        [outer] = read_limits(sign, [*parts[0], signs[0], *parts[2], signs[-1], *parts[3]], None, read, bound)
        return [outer, Range(index_names(parts[1])[0], Sym(outer.name), Sym(outer.name))]
    groups = [index_names(part) for part in parts[1:-1]]
    if not groups or not all(groups) or not set(kinds) <= set(_RISING):
        raise unknown
    if len(groups) > 1 and any(len(group) > 1 or group[0] in bound for group in groups):
        raise unknown
    return _nested(read(parts[0]), groups, read(parts[-1]), [kind == "<" for kind in kinds])


def index_names(tokens: Tokens) -> list[str]:
    parts, _ = split(tokens, ",")
    if all(part and is_letter(part[0].text) and all(each.text == "'" for each in part[1:]) for part in parts):
        return [name_of(part[0].text) + "_prime" * len(part[1:]) for part in parts]
    return []


def _shifted_index(moved: Expr, start: Expr, end: Expr) -> Range | None:
    """For j + 1 from 1 to m, as one writes after putting j + 1 for j."""
    letters = free_symbols(moved) - free_symbols(start - end)
    if len(letters) != 1:
        return None
    index = Sym(min(letters))
    if index.name not in free_symbols(rest := collected(moved - index)):
        return Range(index.name, collected(start - rest), collected(end - rest))
    if index.name not in free_symbols(rest := collected(moved + index)):
        return Range(index.name, collected(rest - end), collected(rest - start))
    return None


def _ends(start: Tokens, above: Tokens | None, names: list[str]) -> tuple[Tokens, Tokens | None]:
    """From `k=1` and `n`, from `k=1` and `k=n`, or from `k=1,\\dots,n` alone."""
    if above is None:
        parts, _ = split([token for token in start if token.text != ","], [DOTS])
        listed = len(split(start, ",")[0]) > 3
        return (parts[0], parts[1]) if len(parts) == 2 and not listed else (start, None)
    parts, _ = split(above, "=")
    return start, parts[1] if len(parts) == 2 and index_names(parts[0]) == names else above


def _nested(lower: Expr, groups: list[list[str]], upper: Expr, strict: list[bool]) -> list[Range]:
    """For `1 <= j < k <= n`: k runs up to n, and j up to k - 1."""
    ranges = []
    for place in reversed(range(len(groups))):
        least = _shifted(lower, sum(strict[: place + 1]))
        ranges += [Range(name, least, _shifted(upper, -strict[place + 1])) for name in groups[place]]
        upper = Sym(groups[place][0])
    return ranges


def _shifted(limit: Expr, by: int) -> Expr:
    if isinstance(limit, Num) and limit.value + by >= 0:
        return Num(limit.value + by)
    return limit if by == 0 else limit + by if by > 0 else limit - -by
