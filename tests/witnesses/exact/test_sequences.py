"""Named sequences: recurrences, polynomials, shortcuts, reach, and faulty definitions."""

from dataclasses import replace
from fractions import Fraction

import pytest
import reference

from proofs.claims.claim import Case, Sequence
from proofs.claims.expr import Num, Sym, Term
from proofs.claims.verdict import Coverage
from proofs.notation.text.parser import parse_claim, parse_domain, parse_expression
from proofs.witnesses import exact


def define(head, domain, cases, known=(), shortcut=None, reach=None):
    name, parameters = head.rstrip(")").split("(")
    bare = Sequence(name, tuple(parameters.split(", ")), parse_domain(domain), reach=reach)

    def read(lines):
        return tuple(
            Case(parse_domain(when).conditions, parse_expression(text, [*known, bare]))
            for when, text in lines.items()
        )

    return replace(bare, cases=read(cases), shortcut=read(shortcut or {}))


def check(text, domain, sequences, upto=200):
    claim = parse_claim(text, domain, sequences)
    return exact.check(replace(claim, sequences=tuple(sequences)), upto)


def value(text, *sequences):
    return exact.value(parse_expression(text, sequences), {}, sequences)


LAW = "Sum(Sum(P(m-1, j)*P(n-m, k-(n-1)-j), (j, 0, k-(n-1))), (m, 1, n))/n"
P = define("P(n, k)", "n >= 0, k", {"n = 0": "0**(k**2)", "n >= 1": LAW}, reach=12)
f = define("f(n, z)", "n >= 0", {"": "Sum(P(n, k)*z**k, (k, 0, n*(n-1)/2))"}, [P])
MEAN = {"": "Sum(k*P(n, k), (k, 0, n*(n-1)/2))"}
M = define("M(n)", "n >= 0", MEAN, [P], {"n = 0": "0", "n >= 1": "n - 1 + 2/n*Sum(M(j-1), (j, 1, n))"})


def test_the_law_of_quicksort_has_the_literal_values():
    term = P(Sym("n"), Sym("k"))
    for point in [{"n": n, "k": k} for n in range(5) for k in range(-1, 8)]:
        assert exact.value(term, point, [P]) == reference.evaluate(term, point, [P])


def test_reach_caps_only_the_variable_that_meets_it():
    coverage = check(f"P(n, k) = {LAW}", "n >= 1, k >= 0", [P], 80).coverage
    assert coverage == Coverage({"n": (1, 12), "k": (0, 80)}, 12 * 81, "P is computed only for n ≤ 12")


def test_reach_passes_through_definitions_but_not_through_a_shortcut():
    assert check("f(n + 2, 1) = 1", "n >= 0", [P, f]).coverage.ranges == {"n": (0, 10)}
    assert check("M(n) = 2*(n+1)*H(n) - 4*n", "n >= 0", [P, M]).coverage == Coverage({"n": (0, 200)}, 201)
    with pytest.raises(exact.Unevaluable, match="only for n ≤ 12"):
        check("f(n, 1) = 1", "n >= 13", [P, f])


def test_coverage_does_not_depend_on_what_was_computed_before():
    law = replace(P, reach=11)
    text = "Sum(P(n, j)*binomial(k, j)*m, (j, 0, k)) = m*Sum(P(n, j)*binomial(k, j), (j, 0, k))"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exact.sweep, "_BUDGETS", [exact.limits.SECOND // 50] * 4)
        first, second = (check(text, "n, k, m >= 0", [law]).coverage for _ in range(2))
    assert first == second
    assert "limit on work" in first.note


def test_a_generating_function_takes_any_argument_and_derivatives():
    assert value("f(3, 1/2)", P, f) == Fraction(1, 3 * 4) + Fraction(2, 3 * 8)
    assert exact.value(f(3, 1, primes=1), {}, [P, f]) == Fraction(8, 3)
    assert exact.value(f(3, 0, primes=2), {}, [P, f]) == Fraction(2, 3)
    assert exact.value(f(3, 5, primes=10**9), {}, [P, f]) == 0
    result = check("f(n, z) = z**(n-1)/n*Sum(f(j-1, z)*f(n-j, z), (j, 1, n))", "n >= 1", [P, f])
    assert (result.counterexample, result.coverage.points) == (None, 12)


def test_polynomials_may_be_defined_by_recurrence_and_composition():
    cases = {"n = 0": "1", "n >= 1": "z*g(n-1, z+1) + 0*Sum(g(j, z)*g(n-1-j, z), (j, 0, n-1))"}
    g = define("g(n, z)", "n >= 0", cases)
    result = check("g(n, x) = rf(x, n)", "n >= 0", [g], 15)
    assert (result.counterexample, result.coverage.points) == (None, 16)


@pytest.mark.parametrize(
    ("head", "domain", "cases", "call", "expected"),
    [
        ("a(n)", "n >= 0", {"n = 0": "0", "n >= 1": "a(n-1) + n"}, "a(3000)", 3000 * 3001 // 2),
        ("a(n)", "n >= 1", {"n = 1": "0", "n >= 2": "a(floor(n/2)) + 1"}, "a(2**300)", 300),
        (
            "a(n)",
            "n >= 0",
            {"n = 0": "1", "n > 0": "Sum(a(j)*a(n-1-j), (j, 0, n-1))"},
            "a(60)/catalan(60)",
            1,
        ),
        ("a(n)", "n >= 0", {"n = 0": "1", "n > 0": "Sum(a(j), (j, 0, n-1))"}, "a(500)/2**499", 1),
        ("a(n)", "n >= 0", {"n = 0": "0", "n > 0": "a(n-1) + Sum(1/(9-j), (j, 1, n))"}, "a(8)", 8),
        ("c(n, k)", "n >= 0, k", {"n = 0": "0**(k*k)", "n > 0": "c(n-1, k-1) + c(n-1, k)"}, "c(30, 3)", 4060),
        ("c(n, k)", "n >= 0, k", {"n = 0": "k", "n > 0": "Sum(c(n-1, k+j), (j, 1, 1))"}, "c(40, 3)", 43),
    ],
)
def test_recurrences(head, domain, cases, call, expected):
    assert value(call, define(head, domain, cases)) == expected


def test_a_pole_deep_in_a_recurrence_is_met_from_there_on():
    a = define("a(n)", "n >= 0", {"n = 0": "0", "n >= 1": "a(n-1) + 1/(n-40)"})
    assert check("a(n) = a(n)", "n >= 0", [a]).counterexample.point == {"n": 40}
    with pytest.raises(exact.Undefined):
        value("a(900)", a)


def test_a_sequence_is_undefined_outside_its_domain():
    example = check("0*M(n - 1) = 0", "n >= 0", [P, M]).counterexample
    assert (example.point, example.left) == ({"n": 0}, "undefined")


@pytest.mark.parametrize(
    ("head", "cases", "reason"),
    [
        ("a(n)", {"": "a(n) + 1"}, "circular"),
        ("a(n)", {"": "a(n + 1)"}, "circular"),
        ("a(n)", {"n >= 1": "a(n - 1)"}, r"no case of its definition gives a\(0\)"),
        ("a(n)", {"n >= 0": "1", "n >= 2": "2"}, r"two cases give a\(3\) two values"),
        ("a(n)", {"": "y"}, "the symbol y has no value"),
        ("a(n, z)", {"": "1/z"}, "must be a polynomial"),
        ("a(n, z)", {"": "2**z"}, "name it in its domain"),
        ("a(n, y, z)", {"": "1"}, "only the last may be left out"),
    ],
)
def test_faulty_definitions_are_refused(head, cases, reason):
    a = define(head, "n >= 0", cases)
    with pytest.raises(exact.Unevaluable, match=reason):
        exact.value(a(*[3] * len(a.parameters)), {}, [a])


def test_a_long_circle_of_definitions_is_refused():
    domain = parse_domain("n >= 0")
    circle = [
        Sequence(f"a{at}", ("n",), domain, (Case((), Term(f"a{(at + 1) % 20}", (Sym("n"),))),), reach=reach)
        for at, reach in enumerate([None, 9] * 10)
    ]
    with pytest.raises(exact.Unevaluable, match="circular"):
        exact.value(circle[0](1), {}, circle)


def test_an_unknown_sequence_is_refused():
    with pytest.raises(exact.Unevaluable, match="nobody defined the sequence g"):
        exact.value(Term("g", (Num(1),)), {})


def test_an_arbitrary_sequence_obeys_no_law_of_its_own():
    a, g = define("a(n)", "n >= 0", {}), define("g(n, z)", "n >= 0", {})
    assert check("Sum(a(j-1), (j, 1, n)) = Sum(a(n-j), (j, 1, n))", "n >= 0", [a]).counterexample is None
    assert check("a(n+2) - a(n+1) = a(n+1) - a(n)", "n >= 0", [a]).counterexample.point == {"n": 0}
    assert check("g(n, z) = g(n, 1)", "n >= 0", [g]).counterexample.point == {"n": 0}


def test_a_wrong_shortcut_is_an_error_and_accuses_nobody():
    for wrong, where in [("n + floor(n/5)", "n = 5"), ("n + floor(n/50)", "n = 50")]:
        a = define("a(n)", "n >= 0", {"": "Sum(1, (k, 1, n))"}, shortcut={"": wrong})
        with pytest.raises(exact.Unevaluable, match=f"shortcut.*differ.*{where}"):
            check("a(n) = n", "n >= 0", [a])


def test_beyond_the_reach_a_counterexample_rests_on_the_shortcut():
    example = check("M(n) = 2*(n+1)*H(n) - 4*n + floor(n/40)", "n >= 0", [P, M]).counterexample
    assert example.point == {"n": 40}


def test_a_reach_is_attained_even_if_another_variable_must_go_beyond_n():
    coverage = check("P(n, k) = 0", "n >= 0, k > n*(n-1)/2", [P], 20).coverage
    assert coverage.ranges == {"n": (0, 12), "k": (1, 80)}
    assert check("P(n, k) = 0", "n >= 0, k > n*(n-1)/2", [P], 4).coverage.ranges["n"] == (0, 4)


def test_a_shortcut_is_not_free_at_every_index(monkeypatch):
    monkeypatch.setattr(exact.sweep, "_BUDGETS", [exact.limits.SECOND // 10] * 4)
    a = define("a(n)", "n >= 0", {"": "n"}, shortcut={"n = 0": "0", "n >= 1": "a(n-1) + 1"})
    first, second = (check("a(n**3) = n**3", "n >= 0", [a]) for _ in range(2))
    assert first == second
    assert first.coverage == Coverage({"n": (0, 12)}, 13, "larger values exceed the limit on work")


def test_a_recurrence_that_is_entered_far_out_takes_its_sums_a_row_at_a_time(monkeypatch):
    # A point at a time, this costs several times the allowance.
    monkeypatch.setattr(exact.pointwise, "_POINT_BUDGET", 2 * exact.limits.SECOND)
    a = define("a(n)", "n >= 0", {"n = 0": "0", "n >= 1": "Sum(j*(n-j), (j, 0, n)) + a(n-1)"})
    assert value("a(4000)", a) == 4002 * 4001 * 4000 * 3999 // 24


def test_a_shortcut_is_free_as_far_as_n(monkeypatch):
    monkeypatch.setattr(exact.sweep, "_BUDGETS", [exact.limits.SECOND // 2000] * 4)
    a = define("a(n)", "n >= 0", {"": "n"}, shortcut={"n = 0": "0", "n >= 1": "a(n-1) + 1"})
    assert check("a(n + 1) = n + 1", "n >= 0", [a], 3000).coverage == Coverage({"n": (0, 3000)}, 3001)
