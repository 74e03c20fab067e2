"""A claim is read as written: `e = e` is a theorem just where `e` has a value."""

import pytest
from certificates import ALGEBRA, cases, claim, sequence, use

from proofs.kernel import Rejected, check

T = sequence("T(n)", "n >= 0")


@pytest.mark.parametrize(
    ("text", "safe", "unsafe"),
    [
        ("(n^2 - 75*n)/(n - 75)", "n >= 76", "n >= 75"),
        ("0/(n^2 - 90000)", "0 <= n < 300", "n >= 0"),
        ("1/(n - m)", "n, m, n != m", "n, m"),
        ("1/(n*x + m*x^2)", "n >= 1, m", "n, m"),
        ("n^(-1)", "n >= 1", "n >= 0"),
        ("0^n", "n >= 0", "n >= -1"),
        ("H(n - 1)", "n >= 1", "n >= 0"),
        ("1/H(n)", "n >= 1", "n >= 0"),
        ("(n - 1)!", "n >= 1", "n >= 0"),
        ("1/C(n, k)", "0 <= k <= n", "0 <= k <= n + 1, n >= 0"),
        ("1/C(n, k)", "0 <= k <= n", "-1 <= k <= n"),
        ("1/fibonacci(n)", "n >= 1", "n >= 0"),
        ("1/(2^n - 1)", "n >= 1", "n >= 0"),
        ("1/(1 - q^n)", "n >= 1", "n >= 0"),
        ("1/(n*q^n + n)", "n >= 1", "n"),
        ("1/(q^n - q^m)", "n > m", "n >= m"),
        ("1/floor(n/3)", "n >= 3", "n >= 2"),
        ("Mod(5, n)", "n >= 1", "n >= 0"),
        ("Sum(1/(k - 60), (k, 1, n))", "n <= 59", "n <= 60"),
        ("Sum(1/(n - k), (k, 1, m))", "m < n", "m <= n"),
        ("1/Product(k - 4, (k, 1, n))", "n <= 3", "n <= 4"),
        ("Sum(k, (k, 1, n/2))", "Mod(n, 2) = 0", "n >= 0"),
        ("(-1)^((n - 1)/2)", "Mod(n, 2) = 1", "Mod(n, 2) = 0"),
        ("2^m", "m", ""),
        ("(n - 1)^(n - 1) + n^(n - 1)", "n >= 1", "n >= 0"),
        ("H(Min(m, n))", "0 <= m < n", "-1 <= m < n"),
        ("T(n - 1)", "n >= 1", "n >= 0"),
    ],
)
def test_the_edge_of_the_domain(text, safe, unsafe):

    assert check(claim(f"{text} = {text}", safe, [T]), [ALGEBRA], {})
    with pytest.raises(Rejected):
        check(claim(f"{text} = {text}", unsafe, [T]), [ALGEBRA], {})


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("(1 + (-1)^n)^m*(1 - (-1)^n) = 0", "n >= 0, m >= 0"),
        ("(1 + (-1)^n)^(m + 1)*(1 + (-1)^n)^k = 2*(1 + (-1)^n)^(m + k)", "n >= 0, m >= 0, k >= 0"),
        ("(1 + (-1)^n)^(m - 1)*(1 - (-1)^n) = 0", "n >= 0, m >= 1"),
        ("0^n = 0", "n >= 0"),
        ("Sum((-1)^(m/2), (m, 0, n)) = Sum((-1)^floor(m/2), (m, 0, n))", "Mod(m, 2) = 0, n >= 1"),
        ("C(n, n) = 1", "n"),
        ("C(n, k) = C(n, n - k)", "n, k"),
        ("C(n, n + 1) = 0", "n >= -1"),
        ("Sum(k, (k, 3, 1)) = -2", ""),
        ("(-1)^(n*(n + 1)/2) = 1", "n"),
        ("floor(n/2) + floor(n/2) = n", "n"),
    ],
)
def test_laws_that_fail_at_an_edge_are_not_algebra(text, domain):
    with pytest.raises(Rejected):
        check(claim(text, domain), [ALGEBRA], {})


def test_what_is_defined_in_one_case_is_not_taken_for_defined_in_another():
    inverse = use(["assumption", 0], times="1/n"), ALGEBRA
    stated = claim("0*n = 0", "n >= 0", assuming=["n = n"])
    check(stated, [cases("n - 1", list(inverse), [ALGEBRA])], {})
    with pytest.raises(Rejected, match="division"):
        check(stated, [cases("n - 1", list(inverse), list(inverse))], {})
