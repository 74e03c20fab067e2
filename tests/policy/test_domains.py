import pytest

from proofs.claims.wellformed import defect
from proofs.notation.text.parser import parse_claim
from proofs.notation.text.printer import domain_text
from proofs.policy.domains import Given, widest


@pytest.mark.parametrize(
    ("side", "domain", "indeterminates"),
    [
        ("Sum(x^k, (k, 0, n))", "n >= 0", "x"),
        ("Sum(k, (k, 5, n))", "n >= 4", ""),
        ("H(2n - 3)", "n >= 2", ""),
        ("binomial(x, m) rf(y, n)", "m >= 0, n >= 0", "xy"),
        ("n!/(n - k)!", "n >= 0, k >= 0, k <= n", ""),
        ("Sum(H(n - k), (k, m, n))", "m >= 0, n >= 0, m <= n + 1", ""),
        ("H(n*n - 9)", "n >= 0", ""),
        ("(x + y)^2", "", "xy"),
    ],
)
def test_the_domain_comes_from_integer_positions(side, domain, indeterminates):
    claim = widest(parse_claim(f"{side} = 0"), Given())
    assert (domain_text(claim.domain), claim.indeterminates) == (domain, tuple(indeterminates))


def test_a_stray_index_does_not_become_a_variable():
    assert "outside" in defect(widest(parse_claim("Sum(k, (k, 1, n)) = H(k)"), Given()))
