"""What an equation would say to later steps: what it is about, and for which values it holds."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from proofs.claims.expr import (
    Binder,
    Condition,
    Expr,
    Sum,
    Sym,
    Term,
    Unclosed,
    children,
    contains,
    free_symbols,
    walk,
)
from proofs.documents.context.conditions import READING_SECONDS, Assignment
from proofs.documents.context.cues import Cue
from proofs.documents.context.facts import SUMS, Fact, key_of, keys_in
from proofs.documents.context.roles import Role
from proofs.documents.context.scope import Context
from proofs.documents.findings.finding import Job, names_for
from proofs.documents.steps.links import Step
from proofs.notation.latex.choices import Choices, Reading, readings
from proofs.notation.latex.grammar import read_cases, read_sides
from proofs.notation.latex.linear import is_linear
from proofs.notation.latex.parts import is_part
from proofs.notation.latex.signs import DEFINES
from proofs.notation.latex.tokens import Tokens, Unread
from proofs.notation.letters import COUNTERS
from proofs.runtime.deadline import OutOfTime, time_limit

#: Without a word of definition, only these letters are taken to range over all their values.
VARIABLES = COUNTERS | frozenset("rstuxyz")
_NOT_ASSERTED = Cue.DENIED | Cue.APPROXIMATE | Cue.ALTERNATIVE | Cue.SPLIT | Cue.FOREIGN | Cue.OPERATOR


def is_defining(step: Step, context: Context) -> bool:
    is_within = (step.place.statement or "").startswith("Def") and context.role in (Role.NONE, Role.STATES)
    return step.sign == DEFINES or (step.first and (context.role == Role.DEFINES or is_within))


def equation_of(job: Job, left: Tokens | None = None) -> Fact | None:
    """Of the step, or with `left` of its chain up to it. None if it cannot be read in just one way."""
    step = job.step
    if step.sign not in ("=", DEFINES) or step.problem is not None or not step.left:
        return None
    with suppress(Unread, OutOfTime, RecursionError), time_limit(READING_SECONDS):
        sides, names = [left or step.left, step.right], names_for(job)
        first, *others = readings(lambda choices: read_sides(sides, names, choices))
        fact = _fact(first, step, job.context)
        if fact is not None and (rows := read_cases(step.right, names, choices := Choices())):
            fact = replace(fact, rows=rows, reading=replace(fact.reading, doubts=tuple(choices.doubts)))
        if fact is not None and first.unread:
            with suppress(Unread):
                inner = read_sides(sides, replace(names, analytic=True), Choices())
                fact = replace(fact, inner_keys=keys_in(inner[0] - inner[1]))
        is_ambiguous = any(not each.strain for each in others)
        return fact and replace(fact, is_usable=fact.is_usable and not is_ambiguous)
    return None


def _fact(reading: Reading[list[Expr]], step: Step, context: Context) -> Fact | None:
    left, right = reading.value
    if step.sign == DEFINES and not isinstance(left, Sym | Term):
        left, right = right, left
    if contains(left - right, Unclosed):
        return None
    subject = _subject(left, right)
    letters = free_symbols(left - right)
    stated = [each.condition for each in context.conditions if each.condition is not None]
    general = _general(subject, left, right, step, context)
    conditions: tuple[Condition, ...] = tuple(
        each for each in stated if each.symbols <= letters and (not general or each.symbols & general)
    )
    conditions += _assumed_start(subject, left - right, general, conditions)
    return Fact(
        left,
        right,
        subject,
        (step.id,),
        step.place.line or 0,
        replace(reading, value=None, doubts=(*reading.doubts, *step.doubts)),  # type: ignore[arg-type]
        conditions,
        general,
        is_usable=not (
            context.cues & _NOT_ASSERTED or _is_congruence(step) or reading.one_way.startswith("an ")
        ),
    )


def _assumed_start(
    subject: Expr, whole: Expr, general: frozenset[str], stated: tuple[Condition, ...]
) -> tuple[Condition, ...]:
    """A recurrence over a whole history would give its own first term, by an empty sum. Nobody means that."""
    sums = (node for node in walk(whole) if isinstance(node, Binder))
    is_history = any(key_of(each) == key_of(subject) != SUMS for total in sums for each in walk(total.body))
    if not is_history or stated or len(general) != 1 or not free_symbols(index := children(subject)[0]):
        return ()
    return (index >= 1,)


def _is_congruence(step: Step) -> bool:
    return any("modulo" in each.unless for each in step.doubts)


def _subject(left: Expr, right: Expr) -> Expr:
    """A lone left side; or else the first term outside all sums, or the first letter that counts nothing."""
    if isinstance(left, Sym | Term | Sum):
        return left
    nodes = [*_outside_sums(left), *_outside_sums(right)]
    terms = (node for node in nodes if isinstance(node, Term) and not is_part(node))
    letters = (node for node in nodes if isinstance(node, Sym) and node.name not in COUNTERS)
    return next(terms, None) or (right if isinstance(right, Sum | Term) else next(letters, left))


def _outside_sums(expr: Expr) -> list[Expr]:
    inner = () if isinstance(expr, Binder | Term) else children(expr)
    return [expr, *(node for child in inner for node in _outside_sums(child))]


def _general(subject: Expr, left: Expr, right: Expr, step: Step, context: Context) -> frozenset[str]:
    """The letters of the subject, if the text lets them range. An equation may be about one value of them."""
    letters, is_defined = free_symbols(subject), is_defining(step, context)
    if isinstance(subject, Sum):
        letters &= COUNTERS | frozenset("xz")
    elif not isinstance(subject, Term) or is_part(subject) or not all(map(_is_index, subject.args)):
        return frozenset()
    own = [each for each in context.stated if each.condition is not None and each.names & letters]
    ranged = frozenset().union(*(each.names for each in own))
    whole = free_symbols(left - right)
    values = (each for each in (*context.values, *context.mentions) if isinstance(each, Assignment))
    is_tied = any(each.names & letters and each.names <= whole and not each.is_number for each in values)
    is_tied |= any(each.name in letters and (each.near or each.supposed) for each in context.values)
    is_tied |= bool(letters & context.restrictions) or not ranged <= whole
    namesakes = (
        node for node in walk(left - right) if isinstance(node, Term) and key_of(node) == key_of(subject)
    )
    is_tied |= not all(free_symbols(node) & whole <= letters for node in namesakes)
    is_narrowed = Cue.RESTRICTED in context.cues or context.role in (Role.SUPPOSES, Role.CONFINES)
    varying = free_symbols(right if subject == left else left - right) | ranged
    # In S_p(n), p numbers the functions of a family.
    family = (
        free_symbols(subject.args[0]) if isinstance(subject, Term) and subject.name.endswith("_()") else ()
    )
    is_free = is_defined or (letters <= VARIABLES.union(ranged, family) and (whole & COUNTERS) <= letters)
    if is_tied or not is_free or (is_narrowed and not own) or not (letters <= varying or is_defined):
        return frozenset()
    # A hypothesis of induction, for all k <= n, is about the terms up to n.
    is_capped = any(each.names - letters for each in own) and context.role == Role.SUPPOSES
    return frozenset() if is_capped else letters


def _is_index(argument: Expr) -> bool:
    return is_linear(argument) and len(free_symbols(argument)) <= 1
