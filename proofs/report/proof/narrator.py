"""A certificate retold as a proof that a mathematician can follow. Nothing here checks anything."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from markupsafe import Markup

from proofs.claims.claim import Case, Claim, Domain, Sequence
from proofs.claims.codec import claim_from_data, expr_from_data, sequence_from_data
from proofs.claims.expr import Add, Binder, Expr, Mul, Neg, Num, Sum, Sym, Term, substitute, walk
from proofs.claims.record import Record
from proofs.claims.verdict import proof_within
from proofs.kernel import Rejected
from proofs.kernel.derivative import derivative
from proofs.kernel.index import polynomial
from proofs.notation.english import listed
from proofs.notation.latex.printer import domain_latex, name_latex, relation_latex
from proofs.report.formulas import Formulas
from proofs.report.mathml import mathml
from proofs.report.proof import laws, theories
from proofs.report.proof.branches import Branch, branches, citations, essentials, rules_in
from proofs.report.proof.lines import Line, headed, say
from proofs.report.tidying import neat, without_constant
from proofs.results.summary import sequences_of

#: A formula with more nodes than this is left to report.json.
_LARGEST_FORMULA = 600
_BY_ALGEBRA = [{"rule": "algebra"}]
_METHODS = {
    "solution": "solving the recurrence",
    "evaluate": "evaluation",
    "hypothesis": "induction",
    "auxiliary": "an auxiliary claim",
    "residues": "residue classes",
    "assumption": "the assumption",
    "definition": "the definitions",
    "lemma": "other results",
    "differentiate": "differentiation",
    "exchange": "exchanging sums",
    "reindex": "a change of index",
    "telescoping": "telescoping",
    "termwise": "linearity",
    "split": "splitting a range",
}


def outline(certificate: Any) -> str:
    """The methods that a proof employs, to stand for it while it is folded."""
    if (proof := proof_within(certificate)) is not None:
        return theories.outline(proof)
    found = set()
    for rule in rules_in(essentials(certificate)):
        telescopes = rule.get("antidifference") or "partial" in rule
        found |= {"telescoping" if telescopes else rule["rule"], *rule.get("fact", ())[:1]}
        found |= {"differentiate"} if rule.get("differentiate") else set()
    return f"By {listed(words for key, words in _METHODS.items() if key in found) or 'cases'}"


def _has_induction_step(proof: Any) -> bool:
    return any(rule.get("fact") == ["hypothesis"] for rule in rules_in(proof, until="induction"))


class Narrator:
    """`link` turns an id and some words into a reference. `room` is the characters left for formulas."""

    def __init__(
        self,
        record: Record,
        steps: Mapping[str, Record],
        formulas: Formulas,
        link: Callable[[str, str], Markup],
        room: int,
    ) -> None:
        self._record, self._steps, self._formulas, self._link, self.room = record, steps, formulas, link, room
        related = [record, *(steps[name] for name in record.uses if name in steps)]
        self._sequences = {each.name: each for step in reversed(related) for each in sequences_of(step)}
        self._definitions = {step.defines.name: step.id for step in related if step.defines}
        self._solved: set[str] = set()
        self._shown: list[tuple[Markup, Any]] = []

    def proof(self, rules: Any, inner: bool = False) -> tuple[Line, ...]:
        if (proof := proof_within(rules)) is not None:
            return theories.Teller(self._math, lambda: self.room >= 0).proof(proof)
        if (rules := essentials(rules)) == _BY_ALGEBRA:
            return (say("By algebra."),)
        lines: list[Line] = []
        for at, rule in enumerate(rules):
            if self.room < 0:
                return (*lines, say("The rest of this part is in report.json."))
            if rule["rule"] != "algebra":
                lines += self._lines(rule, rules[:at])
        if inner or rules[-1:] != _BY_ALGEBRA:
            return tuple(lines)
        if lines[-1].within:
            return (*lines, say("The rest is algebra."))
        return (*lines[:-1], say("{} The rest is algebra.", lines[-1].text))

    def _lines(self, rule: Any, earlier: list[Any]) -> Iterator[Line]:
        match rule["rule"]:
            case "evaluate":
                yield say(
                    "There is no variable, and the kernel computes the same exact value for both sides."
                )
            case "solution":
                yield from self._solution(rule)
            case "vacuous":
                yield say("No integers satisfy these conditions, so there is nothing to show.")
            case "induction":
                subject = "the identity as it now stands" if earlier else "it"
                measure = self._math(without_constant(expr_from_data(rule["measure"])))
                yield say("We prove {} by strong induction on {}.", subject, measure)
            case "substitute":
                yield say("Put {}.", self._math(Sym(rule["variable"]), expr_from_data(rule["value"])))
            case "cases":
                yield from self._cases(branches(rule), any(each["rule"] == "induction" for each in earlier))
            case "residues":
                variable, count = Sym(rule["variable"]), len(rule["proofs"])
                for residue, proof in enumerate(rule["proofs"]):
                    new, old = self._math(count * variable + residue), self._math(variable)
                    yield headed(Markup("<b>With</b> {} in place of {}").format(new, old), self.proof(proof))
            case "use" if rule["fact"][0] == "floor":
                value, whole, rest = map(expr_from_data, rule["fact"][1:4])
                statement = Markup("An integer leaves the fractional part as it is, and {}").format(
                    self._math(value, Add((whole, rest)))
                )
                yield self._because(statement, rule["fact"][4])
            case "use":
                if rule["fact"][0] == "auxiliary":
                    yield self._auxiliary(claim_from_data(rule["fact"][1]), rule["fact"][2])
                yield self._use(rule)
            case "rewrite":
                equation = self._math(expr_from_data(rule["old"]), expr_from_data(rule["new"]))
                yield self._because(Markup("We have {}").format(equation), rule["proof"])
            case "termwise" | "quotient":
                yield self._termwise(laws.binder_of(rule), rule)
            case name if name in laws.INSTRUCTIONS:
                yield say("{}: {}.", laws.instruction(rule), self._math(*laws.equation(rule)))
            case name:
                yield say("Apply the kernel’s rule “{}”, as report.json gives it.", name)

    def _solution(self, rule: Any) -> Iterator[Line]:
        solutions = {each.name: each for each in map(sequence_from_data, rule["sequences"])}
        stated = [each for each in sequences_of(self._record) if each.name in solutions]
        self._sequences |= solutions
        self._solved |= set(solutions)
        cases = (self._case(each, case) for each in solutions.values() for case in each.cases)
        yield say("<b>The solution.</b> Take {}.", Markup("; ").join(cases))
        checks = (self._case(each, case) for each in stated for case in each.cases)
        within = tuple(self._because(*pair) for pair in zip(checks, rule["proofs"], strict=False))
        yield say("It satisfies the definition, which has no other solution:", within=within)
        yield headed(Markup("<b>The claim</b>"), self.proof(rule["proof"]))

    def _case(self, sequence: Sequence, case: Case) -> Markup:
        equation = self._math(sequence(*map(Sym, sequence.parameters)), case.value)
        where = domain_latex(Domain((), case.when))
        return Markup("{} for {}").format(equation, mathml(where)) if where else equation

    def _cases(self, found: list[Branch], inductive: bool) -> Iterator[Line]:
        for trivial, group in groupby(found, lambda branch: branch.proof == _BY_ALGEBRA):
            for same in [list(group)] if trivial else [[branch] for branch in group]:
                name = "Base case" if inductive else "Case"
                name = "Step" if inductive and _has_induction_step(same[0].proof) else name
                conditions = Markup("; ").join(mathml(branch.latex) for branch in same)
                heading = Markup("<b>{}</b> {}").format(name + "s" * (len(same) > 1), conditions)
                yield headed(heading, self.proof(same[0].proof))

    def _because(self, statement: Markup, proof: Any) -> Line:
        match proof := essentials(proof):
            case [{"rule": "algebra"}]:
                return say("{}.", statement)
            case [{"rule": "use"} as rule, {"rule": "algebra"}] if len([*rules_in(proof)]) == 2:
                return say("{}, by {}.", statement, self._source(rule))
        if cited := citations(proof):
            sources = listed(dict.fromkeys(self._fact(each)[0] for each in cited), 99)
            return say("{}, by {}.", statement, Markup(sources))
        if (statement, proof) in self._shown:
            return say("{}, as above.", statement)
        self._shown.append((statement, proof))
        return say("{}. Indeed:", statement, within=self.proof(proof, inner=True))

    def _termwise(self, binder: Binder, rule: Any) -> Line:
        index = Sym(rule["index"])
        term = substitute(binder.body, {binder.index: index})
        parts = [(expr_from_data(factor), expr_from_data(each)) for factor, each in rule.get("parts", [])]
        sums = [Mul((factor, Sum(each, index.name, binder.lower, binder.upper))) for factor, each in parts]
        terms = [Mul(part) for part in parts]
        if (given := rule.get("antidifference", rule.get("partial", 0))) == 0:
            whole = self._math(replace(binder, body=term, index=index.name), Add((Num(0), *sums)))
            return self._because(Markup("Term by term, {}").format(whole), rule["proof"])
        taken = {node.name for node in walk(binder) if isinstance(node, Sym | Term)} | set(self._sequences)
        letter = next((each for each in ("G", "T", "U", "Phi") if each not in taken), "Psi")
        first, last, this, following = (
            Term(letter, (place,)) for place in (binder.lower, binder.upper + 1, index, index + 1)
        )
        total: Expr
        each_term: Expr
        if isinstance(binder, Sum):
            total, each_term = Add((last, Neg(first), *sums)), Add((following, Neg(this), *terms))
        else:
            total, each_term = last / first, following / this
        ends = (substitute(expr_from_data(given), {index.name: each.args[0]}) for each in (last, first))
        value = polynomial(next(ends) - next(ends)) if isinstance(binder, Sum) and not parts else None
        statement = Markup("Telescope: {}, because with {} the {} is {}").format(
            self._math(replace(binder, body=term, index=index.name), total, *([value.expr] if value else [])),
            self._math(this, expr_from_data(given)),
            "summand" if isinstance(binder, Sum) else "factor",
            self._math(each_term),
        )
        return self._because(statement, rule["proof"])

    def _auxiliary(self, claim: Claim, proof: Any) -> Line:
        statement = Markup("<b>Claim.</b> {}").format(self._math(claim.left, claim.right))
        if domain := domain_latex(claim.domain):
            statement += Markup(" for {}").format(mathml(domain))
        return self._because(statement, proof)

    def _source(self, rule: Any) -> Markup:
        """Which fact is used, and at which values."""
        source, _, _ = self._fact(rule["fact"])
        if derivatives := rule.get("differentiate", []):
            times = {1: "", 2: " twice"}.get(len(derivatives), f" {len(derivatives)} times")
            names = ", ".join(map(name_latex, dict.fromkeys(derivatives)))
            source += Markup(", differentiated{} in {}").format(times, mathml(names))
        if moved := [(name, value) for name, value in _values(rule).items() if neat(value) != Sym(name)]:
            pairs = (rf"{name_latex(name)} \mapsto {self._latex(value)}" for name, value in moved)
            source += Markup("{} with {}").format("," * bool(derivatives), mathml(r",\; ".join(pairs)))
        return source

    def _use(self, rule: Any) -> Line:
        source, values = self._source(rule), _values(rule)
        _, sides, premises = self._fact(rule["fact"])
        if sides := _differentiated(sides, rule.get("differentiate", [])):
            source += Markup(": {}").format(self._math(*(substitute(side, values) for side in sides)))
        if (factor := neat(expr_from_data(rule["times"]))) not in (Num(1), Neg(Num(1))):
            source += Markup(" (both sides times {})").format(self._math(factor))
        conditions = tuple(
            self._because(
                Markup("Its assumption holds: {}").format(self._math(*(substitute(e, values) for e in pair))),
                proof,
            )
            for pair, proof in zip(premises, rule.get("premises", []), strict=False)
        )
        return say("Use {}.", source, within=conditions)

    def _fact(self, reference: Any) -> tuple[Markup, tuple[Expr, ...], list[tuple[Expr, Expr]]]:
        """How to refer to a fact, its two sides where they are worth repeating, and what it assumes."""
        match reference:
            case ["auxiliary", *_]:
                return Markup("this claim"), (), []
            case ["assumption", int(number)] if self._record.claim:
                assumed = self._record.claim.assumptions[number]
                return Markup("the assumption"), (assumed.left, assumed.right), []
            case ["definition", str(name), int(case)] if sequence := self._sequences.get(name):
                known = name in self._definitions
                noun = self._link(self._definitions[name], "definition") if known else "definition"
                noun = "solution" if name in self._solved else noun
                words = Markup("the {} of {}").format(noun, mathml(self._formulas.term(sequence)))
                return words, (sequence(*map(Sym, sequence.parameters)), sequence.cases[case].value), []
            case ["lemma", str(name)] if name in self._steps and (claim := self._steps[name].claim):
                step, words = self._steps[name], self._link(name, "")
                if not step.named and (step.title or step.place.display is None):
                    words = Markup("“{}”").format(words)
                return words, claim.expressions[:2], [(each.left, each.right) for each in claim.assumptions]
            case ["lemma" | "definition", str(name), *_]:
                return self._link(name, ""), (), []
        return Markup("the induction hypothesis"), (), []

    def _math(self, *sides: Expr, relation: str = "=") -> Markup:
        markup = mathml(f" {relation_latex(relation)} ".join(map(self._latex, sides)))
        self.room -= len(markup)
        return markup

    def _latex(self, expr: Expr) -> str:
        expr = neat(expr)
        if sum(1 for _ in walk(expr)) > _LARGEST_FORMULA:
            return r"\text{[a long expression: see report.json]}"
        return self._formulas.side(expr, self._sequences.values())


def _values(rule: Any) -> dict[str, Expr]:
    return {name: expr_from_data(value) for name, value in rule.get("at", {}).items()}


def _differentiated(sides: tuple[Expr, ...], names: list[str]) -> tuple[Expr, ...]:
    try:
        for name in names:
            sides = tuple(neat(derivative(side, name)) for side in sides)
    except Rejected:
        return ()
    return sides
