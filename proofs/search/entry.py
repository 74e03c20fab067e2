"""The two things that the search is asked for: a proof, or a closed form."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress

from proofs.claims.claim import Claim, Domain, Sequence
from proofs.claims.expr import (
    Add,
    Binder,
    Call,
    Expr,
    Mul,
    Num,
    Sym,
    contains,
    free_symbols,
    substitute,
)
from proofs.claims.verdict import Certificate
from proofs.kernel import Rejected, Theorem, check
from proofs.kernel.context import Unproved
from proofs.kernel.goal import Fact, Goal, narrowed, open_sign
from proofs.kernel.index import Index
from proofs.kernel.theorem import setting
from proofs.search.errors import NeedResidues, NoProof
from proofs.search.facts import Source, rules_from
from proofs.search.formal import Formal
from proofs.search.pole_free import realize
from proofs.search.prover import Prover
from proofs.search.script import cases, readable
from proofs.search.session import MAX_STEPS, is_open
from proofs.search.simplify import Simplifier

_MAX_NARROWINGS = 12
_BEFORE_EVALUATING = 25
_BY_VALUES: Certificate = [{"rule": "evaluate"}]


def find_certificate(
    claim: Claim, lemmas: Mapping[str, Theorem], unfold: Collection[str] | None, steps: int = MAX_STEPS
) -> Certificate:
    if not free_symbols(claim.left - claim.right) and not claim.sequences:
        # A short argument tells a reader more than the bare values do.
        with suppress(NoProof):
            return _by_rules(claim, lemmas, unfold, min(steps, _BEFORE_EVALUATING))
        with suppress(Rejected):
            check(claim, _BY_VALUES, {})
            return _BY_VALUES
    return _by_rules(claim, lemmas, unfold, steps)


def _by_rules(
    claim: Claim, lemmas: Mapping[str, Theorem], unfold: Collection[str] | None, steps: int
) -> Certificate:
    with suppress(Rejected):
        if (sign := open_sign(claim, setting(claim, lemmas)[0])) is not None:
            then, otherwise = (narrowed(claim, side) for side in (sign, -sign - 1))
            return cases(sign, *(_by_rules(case, lemmas, unfold, steps) for case in (then, otherwise)))
    goal, sources = _start(claim, lemmas, unfold)
    try:
        return Prover(sources, steps).prove(goal)
    except RecursionError:
        raise NoProof("the claim is nested too deeply") from None


def closed_form(
    expr: Expr,
    domain: Domain,
    sequences: tuple[Sequence, ...] = (),
    steps: int = MAX_STEPS,
    *,
    keep_sums: bool = False,
) -> Expr:
    """An expression that equals `expr` but for the first few points: without sums, unless `keep_sums`."""
    goal, sources = _start(Claim(expr, Num(0), domain, sequences), {}, None)
    try:
        form = _closed_form(Prover(sources, steps), goal, _MAX_NARROWINGS)
    except (Rejected, RecursionError) as failure:
        raise NoProof(str(failure)) from None
    if not keep_sums and contains(form, Binder):
        raise NoProof(
            "it has no closed form in harmonic numbers, factorials and powers that the search can find"
        )
    return readable(form)


def _start(
    claim: Claim, lemmas: Mapping[str, Theorem], unfold: Collection[str] | None
) -> tuple[Goal, list[Source]]:
    try:
        sequences, facts = setting(claim, lemmas)
        goal = Goal.of_claim(claim, sequences)
    except Rejected as failure:
        raise NoProof(f"the claim could not be shown to have a value everywhere ({failure})") from None
    sources = [Source(("lemma", name), fact) for name, fact in facts.items()]
    for sequence in reversed(list(sequences.values())):
        for case in range(len(sequence.cases) if unfold is None or sequence.name in unfold else 0):
            sources.append(
                Source(("definition", sequence.name, case), Fact.of_definition(sequence, case, sequences))
            )
    return goal, sources


def _closed_form(prover: Prover, goal: Goal, narrowings: int) -> Expr:
    session = prover.session
    script = session.script(goal)
    if not narrowings:
        raise NoProof("it would take too many cases")
    try:
        Simplifier(session, tuple(rules_from(session.ring, prover.sources))).simplify(script)
    except Unproved as failure:
        if failure.wanted is None or not is_open(goal.context, failure.wanted):
            raise
        # Of the two cases, one that holds for all large values is the general one.
        rises = any(value > 0 for monomial, value in failure.wanted.terms.items() if monomial)
        return _closed_form(
            prover, goal.assuming(failure.wanted if rises else -failure.wanted - 1), narrowings - 1
        )
    except NeedResidues as need:
        return _by_residues(prover, goal, need.name, need.modulus, narrowings - 1)
    formal = Formal(script.ring, script.context)
    return realize(formal, formal.form(script.goal.expr), script.context)


def _by_residues(prover: Prover, goal: Goal, name: str, modulus: int, narrowings: int) -> Expr:
    def quotient(residue: int) -> Expr:
        return Call("floor", ((Sym(name) - residue if residue else Sym(name)) / modulus,))

    forms = [
        _closed_form(prover, goal.substitute(name, Index.of(name) * modulus + residue), narrowings)
        for residue in range(modulus)
    ]
    forms = [substitute(form, {name: quotient(0)}) for form in forms]
    if len(set(forms)) == 1:
        return forms[0]
    return Add(tuple(Mul((quotient(r) - quotient(r + 1), form)) for r, form in enumerate(forms)))
