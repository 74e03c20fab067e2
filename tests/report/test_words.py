import re

import pytest
from report.support import stored_audit

from proofs.claims.claim import Claim
from proofs.claims.codec import expr_to_data
from proofs.claims.record import Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.notation.text.parser import parse_claim, parse_expression
from proofs.notation.text.printer import to_text
from proofs.report.formulas import Formulas
from proofs.report.proof import laws, narrator
from proofs.report.proof.branches import branches, essentials
from proofs.report.tidying import neat
from proofs.witnesses import exact

ALGEBRA = [{"rule": "algebra"}]
VACUOUS = [{"rule": "vacuous"}]


def data(text):
    return expr_to_data(parse_expression(text))


@pytest.fixture
def told(monkeypatch):
    """A proof as plain lines, with its formulas left in LaTeX."""
    monkeypatch.setattr(narrator, "mathml", lambda latex: narrator.Markup(f"${latex}$"))
    steps = {record.id: record for record in stored_audit().records}

    def flat(lines, depth):
        for line in lines:
            yield "  " * depth + re.sub("</?b>", "", line.text)
            yield from flat(line.within, depth + 1)

    def tell(name=None, certificate=None, room=10**6):
        record = steps.get(name) or Record("new", Outcome(Verdict.PROVED, "", certificate=certificate))
        link = lambda name, text: narrator.Markup(text or name)  # noqa: E731
        teller = narrator.Narrator(record, steps, Formulas(steps.values()), link, room)
        return list(flat(teller.proof(record.outcome.certificate), 0))

    return tell


def test_every_rule_has_its_words(told):
    for record in stored_audit().records:
        if record.outcome.certificate:
            lines = told(record.id)
            assert "report.json" not in "".join(lines)
            assert "algebra" in "".join(lines)


def test_an_induction_names_its_base_and_its_step(told):
    lines = told("lemma_1")
    assert lines[0] == "We prove it by strong induction on $n$."
    assert lines[1].startswith("Base case $n = 0$. Use base: ${T(0)} = 0$")
    assert lines[2] == r"Step $n \ge 1$."
    assert any(re.match(r" +Its assumption holds: .*, by the induction hypothesis", line) for line in lines)


def test_a_telescope_gives_its_antidifference(told):
    rule = {"rule": "termwise", "sum": data("Sum(2*k + 1, (k, 0, n))"), "index": "k", "parts": []}
    assert told(certificate=[rule | {"antidifference": data("k^2"), "proof": ALGEBRA}, *ALGEBRA]) == [
        r"Telescope: $\sum_{k=0}^{n} (2 k + 1) = G_{n + 1} - G_{0} = n^{2} + 2 n + 1$, because with "
        r"$G_{k} = k^{2}$ the summand is $G_{k + 1} - G_{k}$. The rest is algebra."
    ]


def test_an_auxiliary_claim_is_stated_and_proved_before_it_is_used(told):
    lines = [line.strip() for line in told("differences")]
    stated = next(at for at, line in enumerate(lines) if line.startswith("Claim. $"))
    assert lines[stated].endswith("Indeed:")
    assert any(line.startswith("Use this claim") for line in lines[stated + 2 :])


def test_a_sum_of_zeros(told):
    rule = {"rule": "termwise", "sum": data("Sum(k - k, (k, 0, n))"), "index": "k", "parts": []}
    assert "= 0$" in told(certificate=[rule | {"proof": ALGEBRA}, *ALGEBRA])[0]


def test_a_proof_that_is_too_long_says_where_the_rest_is(told):
    assert told("lemma_1", room=0)[-1].strip() == "The rest of this part is in report.json."


@pytest.mark.parametrize(
    "rule",
    [
        {"rule": "split", "sum": data("Sum(k^3, (k, 1, 2*n))"), "at": "n"},
        {"rule": "split", "sum": data("Product(k + 1, (k, 1, n + 1))"), "at": "n"},
        {"rule": "reindex", "sum": data("Sum(k^3, (k, 1, n))"), "offset": 3, "reflect": False},
        {"rule": "reindex", "sum": data("Sum(k^3, (k, 1, n))"), "offset": "n", "reflect": True},
        {"rule": "blocks", "sum": data("Sum(k^3, (k, 2, 3*n + 1))"), "size": 3},
        {
            "rule": "exchange",
            "sum": data("Sum(k*Sum(j^2, (j, 1, k)), (k, 1, n))"),
            "indices": ["a", "b"],
            "outer": [1, "n"],
            "inner": ["b", "n"],
        },
    ],
    ids=lambda rule: rule["rule"],
)
def test_the_equation_shown_for_a_rule_is_true(rule):
    old, new = map(neat, laws.equation(rule))
    assert old != new
    found = exact.check(Claim(old, new, parse_claim("n = n", "n >= 0").domain), 8)
    assert (found.counterexample, found.coverage.points) == (None, 9)


def test_nested_cases_are_one_list():
    def cases(condition, then, otherwise):
        return [{"rule": "cases", "condition": data(condition), "then": then, "else": otherwise}]

    def at(value):
        return [{"rule": "substitute", "variable": "n", "value": value}, *ALGEBRA]

    inner = cases("n - 2", cases("n - k", ALGEBRA, ALGEBRA), at(1))
    [rule] = cases("n", cases("n - 1", inner, at(0)), VACUOUS)
    assert [each.latex for each in branches(rule)] == [
        "n = 0",
        "n = 1",
        r"n \ge 2,\; k \ge n + 1",
        r"n \ge 2,\; n \ge k",
    ]


def test_only_a_repetition_or_a_reordering_of_factors_goes_unsaid():
    def termwise(new):
        rule = {"rule": "termwise", "sum": data("Sum(k*H(k), (k, 1, n))"), "index": "j", "proof": ALGEBRA}
        return rule | {"parts": [[1, data(new)]]}

    real, use = termwise("j*H(j - 1) + 1"), {"rule": "use", "fact": ["hypothesis"], "times": 1}
    assert essentials([termwise("H(j)*j"), real, use, real, use]) == [real, use, use]


@pytest.mark.parametrize(
    ("text", "tidied"),
    [
        ("H(n) - 1 - 1", "harmonic(n) - 2"),
        ("H(0) + z^(n - n)*1^n*H(n)", "harmonic(n)"),
        ("(-H(n)/n)/2", "-harmonic(n)/(2*n)"),
        ("Sum(-1/k, (k, 1, n))", "-Sum(1/k, (k, 1, n))"),
        ("Product(k, (k, n, n - 1))*(-H(n))*(-2)", "harmonic(n)*2"),
    ],
)
def test_tidying(text, tidied):
    assert to_text(neat(parse_expression(text))) == tidied
