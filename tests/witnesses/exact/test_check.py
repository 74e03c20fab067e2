"""What the exact check reports: counterexamples, ranges, refusals and limits."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest

from proofs.claims.claim import Equation
from proofs.claims.verdict import Counterexample, Coverage
from proofs.notation.text.parser import parse_claim, parse_expression
from proofs.runtime import deadline
from proofs.witnesses import exact

CORPUS = Path(__file__).parents[3] / "shared" / "corpus" / "identities.jsonl"


def check(text, domain="", upto=200):
    return exact.check(parse_claim(text, domain), upto)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sum(k, (k, 3, 1))", 0),
        ("Product(k, (k, 3, 1))", 1),
        ("Sum(1/0, (k, 1, 0))", 0),
        ("0**0", 1),
        ("harmonic(0)", 0),
        ("harmonic(3, -2)", 14),
        ("binomial(-2, 3)", -4),
        ("binomial(1/2, 2)", Fraction(-1, 8)),
        ("binomial(3, -1)", 0),
        ("binomial(10**30, 10**30 - 1)", 10**30),
        ("(-1)**(10**30 + 1) + 1**(10**30) + 0**(10**30)", 0),
        ("fibonacci(-4) + lucas(-3)", -7),
        ("Mod(-7, 3) + Mod(7/2, 2)", Fraction(7, 2)),
        ("harmonic(5000) - harmonic(4999)", Fraction(1, 5000)),
        ("harmonic(5000, 2) - harmonic(4999, 2)", Fraction(1, 5000**2)),
        ("Sum(1/(k*(k+1)), (k, 1, 9999))", Fraction(9999, 10000)),
    ],
)
def test_values(text, expected):
    assert exact.value(parse_expression(text), {}) == expected


@pytest.mark.parametrize(
    "text", ["0*(1/0)", "(1/0)**0", "0**-1", "harmonic(-1)", "0*factorial(-1)", "Mod(1, 0)"]
)
def test_nothing_cancels_an_undefined_part(text):
    with pytest.raises(exact.Undefined):
        exact.value(parse_expression(text), {})


@pytest.mark.parametrize(
    ("text", "domain", "expected"),
    [
        ("(n**2 - 75*n)/(n - 75) = n", "n >= 1", Counterexample({"n": 75}, "undefined", "75")),
        ("Sum(k, (k, 5, n)) = n*(n+1)/2 - 10", "n >= 0", Counterexample({"n": 0}, "0", "-10")),
        ("Sum(n, (n, 1, n)) = n**2", "n >= 1", Counterexample({"n": 2}, "3", "4")),
        ("harmonic(n) = harmonic(n)", "n", Counterexample({"n": -1}, "undefined", "undefined")),
        ("1/2 = 1/3", "", Counterexample({}, "1/2", "1/3")),
        ("n = n + floor(n/1003)", "n >= 1000", Counterexample({"n": 1003}, "1003", "1004")),
        ("(x+1)**n = x**n + 1", "n >= 1", Counterexample({"n": 2}, "9", "5", {"x": "2"})),
        ("x*n/(x-2) = 0", "n >= 0", Counterexample({"n": 1}, "3", "0", {"x": "3"})),
        ("x/(n-3) = x/(n-3)", "n >= 0", Counterexample({"n": 3}, "undefined", "undefined", {"x": "2"})),
        ("1/(x-x) = 0", "", Counterexample({}, "undefined", "0", {"x": "2"})),
        ("x = y", "", Counterexample({}, "2", "3", {"x": "2", "y": "3"})),
    ],
)
def test_counterexamples(text, domain, expected):
    assert check(text, domain).counterexample == expected
    again = exact.check_point(parse_claim(text, domain), expected.point, expected.indeterminates)
    assert again == replace(expected, smallest=False)


def test_a_pole_at_the_sample_value_is_no_counterexample():
    sample = exact.samples.sample(parse_claim("x = x"), 0)["x"]
    result = check(f"n*(x - {sample})/(x - {sample}) = n", "n >= 0", 20)
    assert (result.counterexample, result.coverage.points) == (None, 21)


def test_a_root_at_the_sample_value_does_not_hide_a_fault():
    sample = exact.samples.sample(parse_claim("x = x"), 0)["x"]
    assert check(f"n*(x - {sample}) = 0", "n >= 0").counterexample.point == {"n": 1}


def test_a_single_point_counts_only_within_the_claim():
    claim = parse_claim("(x**n - 1)/(x - 1) = Sum(x**k, (k, 0, n - 1))", "n >= 0")
    assert exact.check_point(claim, {"n": -1}) is None
    assert exact.check_point(claim, {"n": 3}, {"x": "1"}) is None
    for point, values in [
        ({}, None),
        ({"n": 1}, {"y": "2"}),
        ({"n": 1}, {"x": "1/0"}),
        ({"n": 1}, {"x": "0.5"}),
    ]:
        with pytest.raises(exact.Unevaluable):
            exact.check_point(claim, point, values)


def test_values_may_have_more_digits_than_python_prints():
    assert check("10**(5000*n) = 0", "n >= 1").counterexample.left == "1" + "0" * 5000


@pytest.mark.parametrize(
    ("domain", "ranges", "points"),
    [
        ("n >= 1", {"n": (1, 200)}, 200),
        ("n", {"n": (-200, 200)}, 401),
        ("n <= -3", {"n": (-200, -3)}, 198),
        ("2 <= n <= 5", {"n": (2, 5)}, 4),
        ("n >= 1000", {"n": (1000, 1020)}, 21),
        ("n >= 10**30", {"n": (10**30, 10**30 + 20)}, 21),
        ("n >= 1000, m >= 0", {"n": (1000, 1020), "m": (0, 20)}, 441),
        ("n >= 0, Mod(n, 1000) = 999", {"n": (999, 999)}, 1),
        ("n > 3, n < 2", {}, 0),
        ("n > m, m > n", {}, 0),
        ("n >= 0, 1 > 2", {}, 0),
    ],
)
def test_ranges(domain, ranges, points):
    coverage = check("n = n", domain).coverage
    assert (coverage.ranges, coverage.points) == (ranges, points)


def test_a_counterexample_is_not_called_smallest_when_smaller_points_were_left_out():
    assert not check("floor(n/1001) = 0*m", "n >= 1000, m >= 0").counterexample.smallest


def test_a_refutation_covers_the_points_before_it():
    assert check("binomial(n, 51) = 0", "n >= 0").coverage == Coverage({"n": (0, 50)}, 51)


def test_points_where_an_assumption_fails_are_skipped():
    claim = parse_claim("(-1)**n = 1", "n >= 1")
    claim = replace(claim, assumptions=(Equation(parse_expression("Mod(n, 2)"), parse_expression("0")),))
    assert exact.check(claim, 9) == exact.Result(None, Coverage({"n": (2, 8)}, 4))
    assert exact.check_point(claim, {"n": 3}) is None


@pytest.mark.parametrize(
    "text",
    [
        "Sum(j*(n-j+1)*H(n-j), (j, 1, n)) = (6*n*H(n+1)*(n**2+3*n+2) - 5*n**3 - 27*n**2 - 22*n)/36",
        "Sum(H(n+1-j)/j, (j, 1, n)) = H(n+1)**2 - H(n+1, 2)",
        "Sum(1/(j*(n+1-j)), (j, 1, n)) = 2*H(n)/(n+1)",
        "Sum((H(j) - j)*(H(n-j) - n + j), (j, 0, n)) = Sum((H(n-j) + j - n)*(H(j) - j), (j, 0, n))",
        "2*Sum(Sum(1/(j*k), (k, j, n)), (j, 1, n)) = H(n)**2 + H(n, 2)",
        "Product(1 + 1/k, (k, 1, n)) = n + 1",
    ],
)
def test_convolutions_and_nested_sums_take_a_few_operations_a_point(text, monkeypatch):
    # Term by term, each of these costs several times this allowance.
    monkeypatch.setattr(exact.sweep, "_BUDGETS", [exact.limits.SECOND // 10] * 4)
    assert check(text, "n >= 1", 1000) == exact.Result(None, Coverage({"n": (1, 1000)}, 1000))


@pytest.mark.parametrize(
    ("text", "domain", "reason"),
    [
        ("Sum(k, (k, 1, m)) = n", "n >= 0", "m is used as an integer: name it in the domain"),
        ("2**x = 2**x + 1", "", "x is used as an integer"),
        ("floor(x) = 0", "", "x is used as an integer"),
        ("binomial(3, x) = 0", "", "x is used as an integer"),
        ("4**(n/2) = 2**n", "n >= 0", "at n = 1, an exponent is 1/2"),
        ("factorial(1/2) = 1", "", "an argument of factorial is 1/2"),
        ("Sum(1, (k, 1, n/2)) = floor(n/2)", "n >= 0", "a limit of a sum is 1/2"),
        ("rf(2, -1) = 1", "", "negative number of factors"),
        ("9**9**9**9 = 1", "", "limit of 2,000,000 bits"),
        ("factorial(10**12) = n", "n >= 0", "limit of 2,000,000 bits"),
        ("binomial(10**12, 10**11) = 1", "", "limit of 2,000,000 bits"),
        ("fibonacci(10**12) = 1", "", "limit of 2,000,000 bits"),
        ("rf(x, 10**12) = 1", "", "limit of 2,000,000 bits"),
        ("harmonic(2, 10**12) = 1", "", "limit of 2,000,000 bits"),
        ("harmonic(10**12) = 1", "", "limit of 1,000,000 terms"),
        ("Sum(k, (k, 1, 10**12)) = 1", "", "limit of 1,000,000 terms"),
        ("Sum(k*n, (k, 1, 10**30*n)) = 1", "n >= 1", "limit of 1,000,000 terms"),
        ("Sum(2**(10**6 + k), (k, 1, 10**5)) = n", "n >= 1", "limit on work"),
    ],
)
def test_refusals_give_their_reason(text, domain, reason):
    with pytest.raises(exact.Unevaluable, match=reason):
        check(text, domain)


def test_a_size_limit_ends_the_range_and_says_so():
    coverage = check("2**(10**(7*floor(n/9))) = 2**(10**(7*floor(n/9)))", "n >= 0").coverage
    assert coverage == Coverage({"n": (0, 8)}, 9, "a number would exceed the limit of 2,000,000 bits")


def test_the_budget_ends_the_range_at_a_whole_box_and_the_same_one_each_time():
    text, domain = "Sum(binomial(n, k)*binomial(m, r-k), (k, 0, r)) = binomial(n+m, r)", "n, m, r >= 0"
    coverage = check(text, domain).coverage
    last = coverage.ranges["n"][1]
    assert 10 < last < 200
    assert coverage == Coverage(dict.fromkeys("nmr", (0, last)), (last + 1) ** 3, coverage.note)
    assert "limit on work" in coverage.note
    assert check(text, domain).coverage == coverage


def test_when_time_runs_out_the_range_so_far_is_kept(monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr(deadline.time, "monotonic", lambda: next(ticks))
    with deadline.time_limit(1000):
        result = check("Sum(k**n, (k, 1, n)) = Sum(k**n, (k, 0, n))", "n >= 1")
    monkeypatch.undo()
    assert result.timed_out
    assert 0 < result.coverage.points < 200
    assert result.coverage.ranges == {"n": (1, result.coverage.points)}


def test_time_may_run_out_at_any_moment(monkeypatch):
    claim = parse_claim("Sum(k, (k, 1, n)) = n*(n+1)/2", "n >= 2 - 1")
    for allowed in range(40):
        monkeypatch.setattr(deadline.time, "monotonic", count().__next__)
        with deadline.time_limit(allowed):
            result = exact.check(claim, 200)
        assert (result.timed_out, result.counterexample) == (True, None)


@pytest.mark.parametrize("text", ["n = n", "2**n = 2**n", "Sum(H(k), (k, 1, n)) = (n+1)*H(n) - n"])
def test_memory_ends_the_range_however_large_n_is(text, monkeypatch):
    monkeypatch.setattr(exact.limits, "MAX_ROW_BITS", 2**20)
    coverage = check(text, "n >= 1", 10**9).coverage
    assert 200 < coverage.points < 10_000
    assert "limit on work" in coverage.note


def test_the_range_is_the_same_in_every_process():
    script = (
        "from proofs.witnesses import exact; from proofs.notation.text.parser import parse_claim;"
        "side = 'Sum(x**k*y*binomial(a + k, b), (k, 0, c))';"
        "claim = parse_claim(f'{side} = {side}', 'a, b, c >= 0');"
        "sweep = exact.sweep._Sweep(claim, 6); sweep.run(); print(sweep.meter.spent)"
    )
    work = {
        subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(work) == 1


@pytest.mark.parametrize("text", ["x**n*(x - {0}) = 0", "x**(n+2) = {0}**2*x**n", "x**n = {0}**n"])
def test_a_whole_sample_value_does_not_hide_a_fault(text):
    sample = exact.samples.sample(parse_claim("x**2 = 1"), 0)["x"]
    assert sample.q == 1
    assert check(text.format(sample), "n >= 1").counterexample.point == {"n": 1}


def test_it_shares_no_code_with_the_provers():
    script = "import sys, proofs.witnesses.exact; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "proofs.witnesses.exact.sweep" in modules
    assert not any(name in modules for name in ("proofs.kernel", "proofs.search", "sympy"))


@pytest.mark.skipif(not CORPUS.exists(), reason="the corpus is not here")
def test_the_corpus():
    for case in map(json.loads, CORPUS.read_text(encoding="utf-8").splitlines()):
        expected = case.get("counterexample")
        upto = max(expected.values()) + 1 if expected else 8
        found = check(case["claim"], case["for"], upto).counterexample
        assert (found and found.point) == expected, case["id"]
