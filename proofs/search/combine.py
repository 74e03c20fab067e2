"""Closes a goal as a linear combination of instances of facts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from proofs.claims.expr import Binder, Expr, Pow, Term
from proofs.claims.verdict import Certificate
from proofs.kernel.context import Unproved
from proofs.kernel.errors import Rejected
from proofs.kernel.form import Form, Powers, multiply
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index
from proofs.kernel.normal import Ring
from proofs.kernel.tidy import tidy
from proofs.search.facts import Source, matching
from proofs.search.formal import Formal, monomial
from proofs.search.linear import Span, combination
from proofs.search.pole_free import realize
from proofs.search.script import Instance, Script, bundle, outermost
from proofs.search.session import Session, is_open

_MAX_INSTANCES = 60
_MAX_MULTIPLES, _MAX_MULTIPLIED_TERMS = 60, 60
_TERMS_PER_STEP = 10


@dataclass
class Pool:
    """The instances that share a sum or a term with a goal. `doubts` are conditions that others needed."""

    instances: list[Instance] = field(default_factory=list)
    doubts: list[Index] = field(default_factory=list)


def gather(session: Session, goal: Goal, sources: list[Source], atoms: Iterable[Expr]) -> Pool:
    pool = Pool(
        [
            Instance(zero, {"rule": "use", "fact": ["assumption", i]})
            for i, zero in enumerate(goal.assumptions)
        ]
    )
    patterns = {source: outermost(tidy(source.fact.left - source.fact.right)) for source in sources}
    tried: set[object] = set()

    def from_plain_facts(premise: Goal) -> Certificate:
        plain = [source for source in sources if not source.fact.premises]
        proof = combine(session, premise, gather(session, premise, plain, outermost(premise.expr)).instances)
        if proof is None:
            raise Rejected("an assumption of the lemma is not known to hold")
        return proof

    def offer(source: Source, values: Mapping[str, Expr], derivatives: tuple[str, ...]) -> None:
        values = source.fact.context.identity() | dict(values)
        key = (source, tuple(values.items()), derivatives)
        if key not in tried and len(pool.instances) < _MAX_INSTANCES:
            tried.add(key)
            try:
                pool.instances.append(source.instance(goal, values, derivatives, from_plain_facts))
            except Rejected as failure:
                if isinstance(failure, Unproved) and failure.wanted and is_open(goal.context, failure.wanted):
                    pool.doubts.append(failure.wanted)

    for source, own in patterns.items():
        if own and not source.is_definition:
            offer(source, {}, ())
    wanted = list(atoms)
    for _ in range(2):
        for atom in wanted:
            for source, own in patterns.items():
                for pattern in own[:1] if source.is_definition else own:
                    if (matched := matching(pattern, atom)) is not None:
                        offer(source, *matched)
        lemmas = (each for each in pool.instances if each.rule["fact"][0] != "definition")
        wanted = [atom for each in lemmas for atom in outermost(each.zero) if atom not in wanted]
    return pool


def combine(
    session: Session, goal: Goal, instances: list[Instance], prepare: Callable[[Script], None] | None = None
) -> Certificate | None:
    """`prepare` rewrites the goal and the instances together before they are compared."""
    if not instances:
        return None
    together = session.script(goal.showing(bundle([goal.expr, *(each.zero for each in instances)])))
    if prepare is not None:
        prepare(together)
    normaliser = together.normaliser
    target, *vectors = normaliser.without_denominators([normaliser.form(part) for part in together.parts])
    multiples: list[tuple[int, Powers]] = [(number, ()) for number in range(len(vectors))]
    used = combination(target.terms, [vector.terms for vector in vectors])
    size = sum(len(vector.terms) for vector in vectors)
    session.step(size // _TERMS_PER_STEP)
    if (
        used is None
        and size <= _MAX_MULTIPLIED_TERMS
        and (further := _multiples(session.ring, target, vectors))
    ):
        multiples += further
        used = combination(target.terms, [(vectors[i] * monomial(powers)).terms for i, powers in multiples])
    if used is None:
        return None
    script, formal = session.script(goal), Formal(session.ring, goal.context)
    for place, value in used.items():
        number, powers = multiples[place]
        factor = realize(formal, Form([(powers, value)]), goal.context)
        script.use(instances[number], factor)
    return session.settle(script, together.rewrites)


def reduced_by(session: Session, goal: Goal, instances: list[Instance]) -> Script | None:
    """The goal less a combination of the instances, if that leaves fewer sums and terms in it."""
    script = session.script(goal)

    def rank(powers: Powers) -> tuple[int, int]:
        atoms = [session.ring.atoms[atom] for atom, _ in powers]
        return sum(isinstance(atom, Term) for atom in atoms), sum(isinstance(atom, Binder) for atom in atoms)

    span: Span[Powers] = Span(rank)
    for number, instance in enumerate(instances):
        span.add(number, script.normaliser.form(instance.zero).terms)
    before = len(script.live())
    for number, value in sorted(span.reduce(script.normaliser.form(goal.expr).terms)[1].items()):
        script.use(
            instances[number], realize(Formal(session.ring, goal.context), Form.of(value), goal.context)
        )
    return script if len(script.live()) < before else None


def _multiples(ring: Ring, target: Form, vectors: list[Form]) -> list[tuple[int, Powers]]:
    """Monomials by which the vectors share a sum or a term with the target, or with one another."""

    def unknowns(powers: Powers) -> int:
        return sum(power for atom, power in powers if isinstance(ring.atoms[atom], Binder | Term))

    found: dict[tuple[int, Powers], None] = {}
    wanted = list(target.terms)
    for powers in wanted:  # The list grows.
        for number, vector in enumerate(vectors):
            for own in filter(unknowns, vector.terms):
                factor = multiply(powers, tuple((atom, -power) for atom, power in own))
                divides = all(power > 0 or isinstance(ring.atoms[atom], Pow) for atom, power in factor)
                if divides and (number, factor) not in found:
                    found[number, factor] = None
                    wanted += [each for each in (vector * monomial(factor)).terms if each not in wanted]
        if len(found) > _MAX_MULTIPLES:
            break
    return [pair for pair in found if pair[1]]
