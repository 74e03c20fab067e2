"""Sums whose limits are not printed: natural bounds, sums with no last term, and sums over sets.

Where the terms vanish outside a finite range, that is the range. A sum with no last term is cut off at
`TOP`. Any other gets an unknown weight for each term, so that only its linearity is known.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from proofs.claims.expr import (
    Call,
    Div,
    Expr,
    Mul,
    Neg,
    Num,
    Pow,
    Sum,
    Sym,
    Term,
    free_symbols,
    walk,
)
from proofs.notation.functions import rounds
from proofs.notation.latex.choices import Option
from proofs.notation.latex.cursor import Cursor
from proofs.notation.latex.limits import Range, index_names
from proofs.notation.latex.linear import collected
from proofs.notation.latex.parts import CUT_OFF, ENDLESS, PART, TOP, printed_part
from proofs.notation.latex.signs import RELATIONS, is_letter, name_of
from proofs.notation.latex.support import FIRST, LAST, Support
from proofs.notation.latex.tokens import Token, Tokens, Unread, source_text, split
from proofs.notation.letters import COUNTERS

_MEMBERSHIP = (r"\in", r"\notin", r"\subset", r"\subseteq", r"\subsetneq")
_INFINITY = (r"\infty", r"+\infty")


@dataclass(frozen=True)
class OpenRange:
    """`names` is empty where the term has to show the index. `printed` is all that stands at the sign."""

    names: tuple[str, ...]
    printed: Tokens
    lower: Expr | None = None
    upper: Expr | None = None
    is_endless: bool = False
    is_set: bool = False
    #: Whether only the index is printed.
    is_bare: bool = False


def open_range(sign: Token, below: Tokens | None, above: Tokens | None, reader: Cursor) -> OpenRange:
    """Raises `Unread` if the letters that are summed over cannot be told."""
    printed = [sign, *(below or ()), *(above or ())]
    if not below:
        return OpenRange((), printed)
    parts, signs = split(below, (*RELATIONS, "|", r"\subsetneq"))
    kinds, names = [each.text for each in signs], tuple(index_names(parts[0]))
    is_endless = source_text(above or ()) in _INFINITY
    if not kinds and not names and above is not None:
        return OpenRange(
            (), printed, reader.inner(below), None if is_endless else reader.inner(above), is_endless
        )
    is_all = kinds == [r"\in"] and source_text(parts[1]) == r"\mathbb{Z}"
    is_all |= kinds == ["="] and is_endless and source_text(parts[1]).replace(" ", "") == r"-\infty"
    if names and (is_all or (not kinds and above is None)):
        return OpenRange(names, printed, is_bare=not is_all)
    if not kinds and above is None and (shifted := _shifted_name(below)):
        return OpenRange(shifted, printed, is_bare=True)
    with suppress(Unread):
        if names and (
            (kinds in ([r"\ge"], [">"]) and (above is None or is_endless)) or (kinds == ["="] and is_endless)
        ):
            start = reader.inner(parts[1])
            return OpenRange(
                names, printed, collected(start + 1) if kinds == [">"] else start, is_endless=True
            )
        if len(names) == 1 and kinds in ([r"\le"], ["<"]) and above is None:
            end = reader.inner(parts[1])
            if free_symbols(end).isdisjoint("ijk"):
                return OpenRange(names, printed, upper=collected(end - 1) if kinds == ["<"] else end)
    return OpenRange(_summed(sign, below, reader.bound), printed, is_set=True)


def over_open_range(where: OpenRange, body: Expr, reader: Cursor) -> Expr:
    names, choices = where.names or _shown_index(where, body, reader), reader.choices
    for name in reversed(names):
        lower, upper = (None, None) if where.is_set else _natural(where, name, body, reader)
        if lower is not None and upper is not None:
            body = Sum(body, name, lower, upper)
        elif not reader.names.unknowns:
            raise Unread(f"the range of {source_text(where.printed)} is not a finite one", reader.token)
        elif lower is not None:
            choices.note(CUT_OFF)
            choices.one_way.append(ENDLESS)
            body = Sum(body, name, lower, TOP)
        else:
            return _weighted(where, names[: names.index(name) + 1], body, reader)
    return body


def endless_product(where: OpenRange, reader: Cursor) -> list[Range]:
    """It is cut off as a sum is. Empty for any other range."""
    if not (where.is_endless and where.lower is not None and reader.names.unknowns):
        return []
    reader.choices.note(CUT_OFF)
    reader.choices.one_way.append(ENDLESS)
    return [Range(name, where.lower, TOP) for name in where.names]


def compositions(below: Tokens, reader: Cursor) -> list[Range] | None:
    """For i + j = n."""
    parts = split(below, "=")[0]
    summands = [index_names(each) for each in split(parts[0], "+")[0]]
    if len(parts) != 2 or [len(each) for each in summands] != [1, 1]:
        return None
    [first], [second] = summands
    if not {first, second}.isdisjoint(reader.bound) or not reader.is_integer(total := reader.inner(parts[1])):
        return None
    reader.choices.doubt(f"{first} and {second} do not start at 0", innocent=False)
    rest = total - Sym(first)
    return [Range(first, Num(0), total), Range(second, rest, rest)]


def _shifted_name(below: Tokens) -> tuple[str, ...]:
    """A sum over all k - 1 is one over all k."""
    parts = split(below, ("+", "-"))[0]
    return tuple(index_names(parts[0])) if len(parts) == 2 and source_text(parts[1]).isdecimal() else ()


def _summed(sign: Token, below: Tokens, bound: list[str]) -> tuple[str, ...]:
    """To take a fixed letter for a summed one only weakens what is known, since the weight is unknown."""
    found: list[Token] = []
    for clause in split(below, (";", ":", ","))[0]:
        parts, signs = split(clause, (*_MEMBERSHIP, "|"))
        is_fixed = len(signs) == 1 and (signs[0].text != "|" or source_text(parts[1]) in ("n", "m", "N"))
        found += parts[0] if is_fixed else clause
    names = dict.fromkeys(name_of(each.text) for each in found if is_letter(each.text))
    if not names.keys() - bound or any(each.text in ("_", "^", "'", r"\dots") for each in found):
        raise Unread(f"the range {source_text(below)} of {sign.text} is not read", sign)
    return tuple(name for name in names if name not in bound)


def _shown_index(where: OpenRange, body: Expr, reader: Cursor) -> tuple[str, ...]:
    limits = (free_symbols(each) for each in (where.lower, where.upper) if each is not None)
    letters = free_symbols(body).difference(reader.bound, *limits)
    names = letters & set("ijk") or (letters & set("rn") if where.lower is not None else set())
    if len(names) != 1:
        raise Unread(f"{source_text(where.printed)} names no index", reader.token)
    reader.choices.note(f"a sum that names no index was read as one over {min(names)}")
    reader.choices.doubt(f"the index of a sum is not {min(names)}", innocent=False)
    return (min(names),)


def _natural(where: OpenRange, name: str, body: Expr, reader: Cursor) -> tuple[Expr | None, Expr | None]:
    """The limits that are printed, or else those of its nonzero terms, as far as they are known."""
    support = Support(name, tuple(each for each in where.names if each != name), reader)
    ends = [
        None if given else support.end(body, way)
        for given, way in ((where.lower, FIRST), (where.upper, LAST))
    ]
    if ends[1] is not None and ends[1].custom and reader.choose(Option(), Option()):
        ends[1] = None
    if where.is_bare and "generating" in reader.names.topics:
        ends = [
            own or support.end_in_a_series(body, way) for own, way in zip(ends, (FIRST, LAST), strict=True)
        ]
    lower, upper = (
        given or (end and end.limit) for given, end in zip((where.lower, where.upper), ends, strict=True)
    )
    found = list(filter(None, ends))
    if lower is not None and found:
        needs = (each.natural for each in found if each.natural is not None)
        reader.choices.needs += [each >= 0 for each in needs if not support.is_natural(each)]
        reader.choices.note(f"the sum over {name} was read as one over its nonzero terms")
        for each in (each for each in found if each.custom):
            reader.choices.note(f"the sum over {name} was read as leaving out {each.custom}")
        nodes = [node for node in walk(body) if name in free_symbols(node)]
        divides = any(isinstance(node, Div) and name in free_symbols(node.denominator) for node in nodes)
        tops = (node.args[0] for node in nodes if isinstance(node, Call) and node.function == "binomial")
        if divides or any(each.custom for each in found) or not all(map(support.is_natural, tops)):
            reader.choices.doubt(f"the sum over {name} has another range than the one that was read")
    return lower, upper


def _weighted(where: OpenRange, names: tuple[str, ...], body: Expr, reader: Cursor) -> Expr:
    cause = f"the range of {source_text(where.printed)} is not read"
    for node in walk(body):
        is_discrete = rounds(node) or (isinstance(node, Pow) and isinstance(node.base, Neg))
        if is_discrete and not COUNTERS.issuperset(free_symbols(node).intersection(names)):
            raise Unread(cause, reader.token)
    weight = printed_part(where.printed)
    if not where.is_set:
        # With no range, i and j need not run over the same one.
        weight = Term(
            f"{PART}{source_text(where.printed)} over {', '.join(names)}: {weight.name[1:]}", weight.args
        )
    for name in (name for name in names if Sym(name) not in weight.args):
        weight = Term(f"{weight.name} #{len(weight.args)};", (*weight.args, Sym(name)))
    reader.choices.unread.append(cause)
    reader.choices.note("a sum whose range is not read was given unknown weights: only its linearity is used")
    total: Expr = Mul((weight, body))
    for name in reversed(names):
        total = Sum(total, name, _least(name, body), TOP)
    return total


def _least(name: str, body: Expr) -> Expr:
    """Below this the term has no value, so that the range cannot reach there."""
    nodes = [node for node in walk(body) if name in free_symbols(node)]
    if any(isinstance(node, Div) and node.denominator == Sym(name) for node in nodes):
        return Num(1)
    is_natural = (node == Call(each, (Sym(name),)) for node in nodes for each in ("factorial", "harmonic"))
    return Num(0) if any(is_natural) else Neg(TOP)
