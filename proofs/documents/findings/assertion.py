"""Whether an equation that is false was offered as an identity. Only then is its author accused."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from itertools import product
from string import ascii_uppercase

from proofs.claims.assumed import integer_symbols
from proofs.claims.claim import Claim
from proofs.claims.expr import Add, Binder, Call, Div, Expr, Mul, Neg, Num, Pow, Sym, Term, free_symbols, walk
from proofs.claims.verdict import Counterexample
from proofs.documents.context.cues import Cue
from proofs.documents.findings.domains import is_undefined
from proofs.documents.steps.links import Step
from proofs.notation.english import listed
from proofs.notation.latex.tokens import text_at
from proofs.notation.latex.values import sample_points, size, value_at
from proofs.notation.text.vocabulary import maybe_constants

_MATRICES = frozenset(ascii_uppercase)
_TO_SOLVE = "it may be an equation to solve, or a condition"
#: Sizes count nodes. To be one slip away from a true equation of this size is no accident.
_TELLING_SIZE = 14
_TRIVIAL_SIZE = 10
_SOLUTIONS_TRIED = 1_000


def objection(
    claim: Claim, failure: Counterexample, step: Step, is_near_miss: Callable[[], bool]
) -> str | None:
    """Why this false equation may be no error, or None if it is one."""
    cues, whole = step.context.cues, Add((claim.left, claim.right))
    if Cue.DENIED in cues:
        return "the text questions or denies it"
    if Cue.APPROXIMATE in cues and not (step.rewrites and is_near_miss()):
        return "the text calls it an approximation"
    if Cue.SUPPOSED in cues and step.first and not step.rewrites:
        return "the text supposes it, and does not assert it"
    if Cue.MODULAR in cues and not _has(whole, Binder) and not (step.rewrites and claim.domain.variables):
        return "the text speaks of another arithmetic than that of the rationals"
    if Cue.DIVISIBLE in cues and _rounds(whole):
        return "it may hold for the multiples or powers that the text speaks of"
    if constants := maybe_constants(claim):
        return f"{constants[0]} may be a particular number"
    if is_undefined(failure) and (_rounds(whole) or _has_convention(whole)):
        return "a side has no value as written, and the author may follow a convention that gives it one"
    if not step.sign:
        is_long = min(map(size, claim.expressions)) > _TELLING_SIZE
        is_carried = is_long and Cue.CARRIED in cues and Cue.PARALLEL not in cues and is_near_miss()
        return None if is_carried else "the display need not carry on from the one before"
    if not free_symbols(whole):
        return "two different numbers are set equal, as in a contradiction" if _are_numbers(claim) else None
    if extra := _one_sided(claim):
        is_value = _has(whole, Binder) and not free_symbols(claim.right) and not claim.indeterminates
        if not is_value or not (Cue.IDENTITY in cues or claim.right == Num(0)) or Cue.TO_SOLVE in cues:
            return f"{extra[0]} stands on one side only, so it may be a definition or an equation to solve"
    if step.rewrites:
        return None
    if _has(whole, Binder):
        return _TO_SOLVE if Cue.TO_SOLVE in cues and _has_solution(claim) and not is_near_miss() else None
    return _lone_objection(claim, step, is_near_miss)


def _lone_objection(claim: Claim, step: Step, is_near_miss: Callable[[], bool]) -> str | None:
    """For an equation with no sum in it, that is not part of a longer calculation."""
    cues, length = step.context.cues, size(claim.left) + size(claim.right)
    if any(isinstance(side, Sym) for side in (claim.left, claim.right)) and step.first:
        return "it may be an assignment, or an equation to solve"
    if any(isinstance(side, Term) for side in claim.expressions) and all(
        map(free_symbols, claim.expressions)
    ):
        return None  # It gives a formula for a declared sequence.
    if Cue.TO_SOLVE in cues and (claim.indeterminates or length < 2 * _TELLING_SIZE):
        return _TO_SOLVE
    if length < _TRIVIAL_SIZE:
        return _TO_SOLVE
    if Cue.IDENTITY in cues and Cue.STATEMENT in cues:
        return None
    if length >= _TELLING_SIZE and (all(_has(side, Call) for side in claim.expressions) or is_near_miss()):
        return None
    return _TO_SOLVE if claim.indeterminates or _has_solution(claim) else None


def _unordered_factors(claim: Claim, cues: Cue) -> list[str]:
    """Symbols that are multiplied together, and may be matrices or the like."""
    whole = Add(claim.expressions)
    suspects = {name for name in claim.indeterminates if name in _MATRICES or Cue.NONCOMMUTATIVE in cues}
    for node in () if _has(whole, Binder) else walk(whole):
        groups = [suspects & free_symbols(each) for each in node.factors] if isinstance(node, Mul) else []
        if sum(map(bool, groups)) > 1 and len(names := set().union(*groups)) > 1:
            return sorted(names)
    return []


def other_meaning(claim: Claim, step: Step) -> str | None:
    """Why an equation that holds for numbers may say something else, which is not proved by that."""
    if names := _unordered_factors(claim, step.context.cues):
        return f"{listed(names)} may not commute"
    if Cue.SPLIT in step.context.cues and step.first and text_at(step.left, 0) == "(":
        return "part of the formula stands outside it"
    left, right = map(_factors, claim.expressions)
    symbols: set[Expr] = set(map(Sym, claim.indeterminates))
    is_abstract = all(isinstance(each, Term) or each in symbols for each in left)
    if is_abstract and len(left) > 1 and Counter(left) == Counter(right) and not step.rewrites:
        return "it may state a law of some other product"
    left_only, right_only = (_only_to_the_zero(side) for side in claim.expressions)
    if left_only - free_symbols(claim.right) and right_only - free_symbols(claim.left):
        return "the exponent 0 may be an upper index"
    return None


def _factors(expr: Expr) -> list[Expr]:
    return [part for each in expr.factors for part in _factors(each)] if isinstance(expr, Mul) else [expr]


def _only_to_the_zero(expr: Expr) -> set[str]:
    nodes = list(walk(expr))
    return {
        name for name in free_symbols(expr) if nodes.count(Sym(name)) == nodes.count(Pow(Sym(name), Num(0)))
    }


def rounded_real(claim: Claim) -> str | None:
    """A symbol that was made an integer only because it is rounded, and is likelier a real number."""
    rounded = [node for side in claim.expressions for node in walk(side) if _is_rounding(node)]
    names = frozenset().union(*map(free_symbols, rounded)).intersection(integer_symbols(claim))
    return min((name for name in names if name in "uvwxyz" or len(name) > 1), default=None)


def _has(expr: Expr, kind: type[Expr]) -> bool:
    return any(isinstance(node, kind) for node in walk(expr))


def _is_rounding(node: Expr) -> bool:
    return isinstance(node, Call) and node.function in ("floor", "ceiling")


def _rounds(expr: Expr) -> bool:
    """Whether something is rounded, or a fraction stands where an integer must."""
    for node in walk(expr):
        match node:
            case Binder():
                places: tuple[Expr, ...] = (node.lower, node.upper)
            case Call(_, places) | Term(_, places):
                pass
            case Pow(_, exponent):
                places = (exponent,)
            case _:
                continue
        if _is_rounding(node) or any(_has(place, Div) for place in places):
            return True
    return False


def _has_convention(expr: Expr) -> bool:
    """1/(-1)! is often 0, and a declared sequence may have more terms than were declared."""
    return any(isinstance(node, Term) or getattr(node, "function", "") == "factorial" for node in walk(expr))


def _are_numbers(claim: Claim) -> bool:
    return all(isinstance(side.operand if isinstance(side, Neg) else side, Num) for side in claim.expressions)


def _one_sided(claim: Claim) -> list[str]:
    """The symbols on which one side depends, and which the other does not mention."""
    points = sample_points(claim.expressions)
    found = []
    for side, other in ((claim.left, claim.right), (claim.right, claim.left)):
        for name in sorted(free_symbols(side) - free_symbols(other)):
            moved = [points[0] | {name: points[0][name] + step} for step in (0, 1, 2)]
            if len({value_at(side, point, claim.sequences) for point in moved}) > 1:
                found.append(name)
    return found


def _has_solution(claim: Claim) -> bool:
    """Whether the sides agree at some small natural numbers, other than where both are 0."""
    names = sorted(free_symbols(claim.left) | free_symbols(claim.right))
    reach = min(60, int(_SOLUTIONS_TRIED ** (1 / len(names))))
    for values in product(range(reach + 1), repeat=len(names)) if reach > 2 else ():
        point = dict(zip(names, values, strict=True))
        left = value_at(claim.left, point, claim.sequences)
        if (
            left is not None
            and (left or any(values))
            and left == value_at(claim.right, point, claim.sequences)
        ):
            return True
    return reach <= 2
