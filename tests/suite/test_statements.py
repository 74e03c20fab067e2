"""What the words of the interface build, and how they refuse what makes no sense."""

import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import proofs
from proofs import (
    H,
    Product,
    Sum,
    binomial,
    chain,
    erratum,
    identity,
    lemma,
    place,
    remark,
    sequence,
    symbols,
)
from proofs.notation.text.parser import ParseError
from proofs.notation.text.printer import claim_text, domain_text, to_text
from proofs.suite.gathering import unique_ids

n, k = symbols("n k")


def test_the_public_names_are_all_there():
    assert all(callable(getattr(proofs, name)) for name in proofs.__all__)
    with pytest.raises(AttributeError):
        proofs.nothing  # noqa: B018


def test_the_plugin_and_the_kernel_import_nothing_heavy():
    code = (
        "import sys, proofs.plugin;"
        "print(sorted(name for name in sys.modules if name.split('.')[0] in ('proofs', 'sympy', 'flint')));"
        "import proofs.kernel; from proofs import identity; identity('n = n');"
        "print(any(name.startswith(('sympy', 'proofs.search')) for name in sys.modules))"
    )
    lines = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.splitlines()
    assert lines == [
        str(["proofs", "proofs.plugin", "proofs.suite", "proofs.suite.settings", "proofs.suite.watch"]),
        "False",
    ]


def test_text_python_and_sympy_give_one_claim():
    N, K = sympy.symbols("n k")
    steps = [
        identity("Sum(1/k, (k, 1, n)) = H(n)", domain="n >= 0"),
        identity("Sum(1/k, (k, 1, n))", equals="H(n)", domain=n >= 0),
        identity(Sum(1 / k, (k, 1, n)), H(n), domain=[n >= 0]),
        identity(Sum("1/k", ("k", 1, N)), H(N), domain=N >= 0),
        identity(sympy.Sum(1 / K, (K, 1, N)), sympy.harmonic(N), domain=N >= 0),
        identity(sympy.Eq(sympy.Sum(1 / K, (K, 1, N)), sympy.harmonic(N)), domain="n >= 0"),
    ]
    assert len({step.claim for step in steps}) == 1


def test_terms_stay_as_written():
    step = identity(n / n + Fraction(1, 2) - 1 + n, n + Fraction(1, 2), domain=n >= 1)
    assert claim_text(step.claim) == "n/n + 1/2 - 1 + n = n + 1/2"


def test_the_first_limits_are_the_innermost():
    assert Sum(k, (k, 1, "j"), ("j", 1, n)) == Sum(Sum(k, (k, 1, "j")), ("j", 1, n))
    assert identity(Product(k, (k, 1, n)), proofs.factorial(n), domain=n >= 0)


def test_a_bare_symbol_is_an_integer_without_a_condition():
    step = identity(binomial(n, k), binomial(n, n - k), domain=[n >= 0, k])
    assert step.claim.domain.variables == ("n", "k")
    assert len(step.claim.domain.conditions) == 1


def test_an_assumed_domain_is_stated():
    step = identity("Sum(1, (k, 1, n)) = n")
    assert domain_text(step.claim.domain) == "n >= 0"
    assert "n >= 0 is assumed" in step.note


@pytest.mark.parametrize(
    ("name", "title", "id"),
    [
        ("3.3", "Lemma 3.3", "lemma_3_3"),
        ("Theorem 2.1", "Theorem 2.1", "theorem_2_1"),
        ("Equation (*)", "Equation (*)", "equation_star"),
    ],
)
def test_names_of_lemmas(name, title, id):
    step = lemma(name, n + n, 2 * n)
    assert (step.title, step.id, step.named) == (title, id, True)


def test_an_id_does_not_depend_on_position():
    first, other, again = identity("n = n"), identity("k = k"), identity("n = n")
    assert first.id == again.id != other.id


def test_namesakes_get_distinct_ids():
    steps = [lemma("1", n, n), lemma("1", k, k)]
    assert list(unique_ids(steps).values()) == ["test_statements_lemma_1__1", "test_statements_lemma_1__2"]


def test_each_link_stands_against_the_line_before():
    here = place("3", "proof of Lemma 3.1")
    start = chain("display 4", (n + 1) ** 2, at=here(4, line=10)).eq((n + 1) * (n + 1))
    links = start.eq(n**2 + 2 * n + 1, line=11, row=2).eq("n*(n + 2) + 1").steps
    assert [claim_text(step.claim).split(" = ")[0] for step in links[1:]] == [
        claim_text(step.claim).split(" = ")[1] for step in links[:-1]
    ]
    assert [(step.id, step.place.line, step.place.row) for step in links] == [
        ("display_4_1", 10, 1),
        ("display_4_2", 11, 2),
        ("display_4_3", 11, 2),
    ]
    assert len(start.steps) == 1


def test_a_correction_starts_from_the_corrected_line():
    wrong = erratum("refuted", "typesetting", "A 3 for a 2.", correction=2 * n)
    inherited = erratum("refuted", "typesetting", "The line before is wrong.")
    links = chain("c", n + n, domain=n >= 0).eq(3 * n, erratum=wrong).eq(n * 2, erratum=inherited)
    assert [claim_text(step.claim) for step in links.steps] == ["n + n = 3*n", "3*n = n*2"]
    assert [claim_text(step.correction.claim) for step in links.steps] == ["n + n = 2*n", "2*n = n*2"]
    assert identity(n + n, n * 2, by=links).cites == tuple(step.correction for step in links.steps)


def test_a_correction_may_be_an_equation_or_a_domain():
    whole = erratum("refuted", "mathematics", "", correction="n + 1 = 1 + n")
    assert claim_text(identity("n = 1 + n", erratum=whole).correction.claim) == "n + 1 = 1 + n"
    narrower = erratum("refuted", "mathematics", "", domain="n >= 1")
    step = identity("n/n = 1", domain="n >= 0", erratum=narrower)
    assert domain_text(step.correction.claim.domain) == "n >= 1"


def two_sequences_of_one_name():
    return identity(sequence("a(n)", n)(n), sequence("a(n)", 2 * n)(n))


@pytest.mark.parametrize(
    ("build", "error", "words"),
    [
        (lambda: identity(n == n), TypeError, "already evaluated"),
        (lambda: identity(n + 1), TypeError, "expected an equation"),
        (lambda: identity(n, 0.5 * n), TypeError, "float"),
        (lambda: identity(n, n, domain=n == 1), TypeError, "give it as text"),
        (lambda: identity(n, n, domain=0 <= k <= n), TypeError, "chained condition"),
        (lambda: identity(n, n, domain={n >= 0}), TypeError, "expected a list"),
        (lambda: identity(n, n, domian=n >= 0), TypeError, "no option 'domian'"),
        (lambda: identity(n, n, accept="undecided"), ValueError, "'proved' or 'checked'"),
        (lambda: identity(n, n, by="lemma_1"), TypeError, "by= takes steps"),
        (lambda: identity(n, n, erratum="wrong"), TypeError, "proofs.erratum"),
        (lambda: identity(n, n, by=chain("c", n)), ValueError, "asserts nothing"),
        (lambda: identity("T(n) = n"), ParseError, "T"),
        (lambda: identity("n = (n"), ParseError, "never closed"),
        (lambda: lemma("n = n", "n >= 0"), TypeError, "starts with its name"),
        (lambda: chain("c", "n = n"), TypeError, "starts with an expression"),
        (lambda: chain("?", n), ValueError, "a letter or a digit"),
        (lambda: erratum("checked", "mathematics", ""), ValueError, "'refuted' or 'ill-formed'"),
        (lambda: erratum("refuted", "typo", ""), ValueError, "'typesetting'"),
        (lambda: remark("r", "x", verdict="proved"), ValueError, "'no-claim' or 'definition'"),
        (lambda: Sum(k, (k, n)), TypeError, "index, lower, upper"),
        (lambda: Sum(k, (k + 1, 1, n)), TypeError, "must be a symbol"),
        (lambda: symbols("n+1"), ValueError, "expected names"),
        (lambda: sequence("F", n), ValueError, "such as 'F\\(n\\)'"),
        (lambda: sequence("F(n, n)", n), ValueError, "distinct"),
        (lambda: sequence("F(n)", k), ValueError, "mentions k"),
        (lambda: sequence("F(n)", n, domain=k >= 0), ValueError, "must name n"),
        (lambda: sequence("F(n)", n, initial=[0, 1]), TypeError, "by index"),
        (lambda: sequence("F(n)", n, initial={0: 0, 2: 1}), ValueError, "consecutive"),
        (lambda: sequence("F(n)", initial={0: 0}), ValueError, "need a formula"),
        (lambda: sequence("F(n)", [n, n]), TypeError, "conditions, formula"),
        (lambda: sequence("F(n) = n"), ValueError, "separately"),
        (lambda: sequence("F(n)", n, notation="\\input{n}"), ValueError, "a notation holds"),
        (lambda: identity(n, n, title=3), TypeError, "title must be of type str"),
        (lambda: place(3), TypeError, "section must be of type str"),
        (lambda: place("3")("21"), TypeError, "display must be of type int"),
        (lambda: erratum("refuted", "mathematics", "", evidence="n = 2"), TypeError, "its counterexample"),
        (lambda: proofs.paper("T", result=lemma("1", n, n)), TypeError, "result must be of type str"),
        (lambda: proofs.plot("T", "0 <= n <= 5", "n", "n"), TypeError, "label, expression"),
        (two_sequences_of_one_name, ValueError, "two sequences in one step are called a"),
    ],
)
def test_mistakes_are_named(build, error, words):
    with pytest.raises(error, match=words):
        build()


def test_sympy_arguments_give_sympy_expressions():
    N, K = sympy.symbols("n k")
    left = N * Sum(K * H(K) * binomial(N, 0) / proofs.factorial(N), (K, 1, N))
    assert isinstance(left, sympy.Mul)
    assert identity(left * sympy.factorial(N), N * sympy.Sum(K * H(K), (K, 1, N)), domain=N >= 0)


def test_a_passage_is_a_place():
    assert identity(n, n, at=place("3", "Lemma 3.1")).place == place("3", "Lemma 3.1")()


def test_steps_that_cite_different_namesakes_have_different_ids():
    steps = [identity(n, n, by=lemma("1", n + i, i + n)) for i in (1, 2)]
    assert steps[0].id != steps[1].id


def test_a_sequence_has_a_name_that_a_report_can_hold():
    with pytest.raises(ValueError, match="expected a name"):
        sequence("T²(n)", "n")


def test_helpers_for_formulas():
    n, k = proofs.symbols("n k")
    assert to_text(proofs.bracketed(n - k) - proofs.as_formula(8) / 36) == "(n - k) - 8/36"
    assert (
        to_text(proofs.substitute(proofs.Sum(k * n, (k, 1, n)), n=k + 1)) == "Sum(k1*(k + 1), (k1, 1, k + 1))"
    )
    assert proofs.exact_value(proofs.H(n), n=3) == Fraction(11, 6)
    with pytest.raises(ValueError, match="no value is given for n"):
        proofs.exact_value(proofs.H(n))
    with pytest.raises(ValueError, match="cannot be evaluated"):
        proofs.exact_value("1/n", n=0)
    with pytest.raises(ValueError, match="declares no paper"):
        proofs.audit_paper(pytest)
