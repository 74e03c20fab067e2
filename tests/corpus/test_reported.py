"""Sums on which other systems were reported wrong or stuck, each under the number of its bug report."""

import pytest

from proofs.engine import decide
from proofs.notation.text.parser import parse_claim

WEIGHTED_POWERS = "(x - m*x^m + (m-1)*x^(m+1))/(1-x)^2"
OVER_PAIRS = "Sum(H(j)/(j^2 - j), (j,2,m))"

RIGHT = {
    "sympy-13902": ("Sum(j^2*C(2,j), (j,0,m)) = 6", "m>=2"),
    "sympy-8016-even": ("Sum((-1)^j*C(a,j)*C(a,2m-j), (j,0,2m)) = (-1)^m*C(a,m)", "a>=1, m>=1"),
    "sympy-15943": ("Sum((m-j)!*C(m,j), (j,0,m)) = Sum(m!/j!, (j,0,m))", "m>=0"),
    "sympy-15146": (
        "Sum(j(j+1)/(m^3+j), (j,1,m)) = (m^6-m^3)*(H(m^3+m) - H(m^3)) - m^4 + m(m+3)/2",
        "m>=1",
    ),
    "sympy-14129": (f"Sum(j*x^j, (j,0,m-1)) = {WEIGHTED_POWERS}", "m>=1"),
    "sympy-14142": ("Sum(x^j*C(m,j), (j,0,m)) = (1+x)^m", "m>=0"),
    "sage-7952": ("Sum(C(a+j,a), (j,0,m)) = C(a+m+1,m)", "m>=0, a>=0"),
    "mathics-266": ("Sum(C(m,j), (j,0,m)) = 2^m", "m>=0"),
    "wester": ("Sum((-1)^j*C(2m,j)^2, (j,1,2m)) = (-1)^m*C(2m,m) - 1", "m>=1"),
    "harmonic-over-pairs": (f"{OVER_PAIRS} = 2 - (H(m) + 1)/m", "m>=2"),
}
WRONG = {
    "sympy-13902": ("Sum(j^2*C(2,j), (j,0,m)) = -C(2,m+1)*(m+1)^2", "m>=1", {"m": 1}, "2"),
    "sympy-8016": ("Sum((-1)^j*C(a,j)*C(a,m-j), (j,0,m)) = 0", "a>=1, m>=1", {"a": 1, "m": 2}, "-1"),
    "sympy-14129": (f"Sum(j*x^j, (j,0,m-1)) = {WEIGHTED_POWERS}", "m>=1, x>=1", {"m": 1, "x": 1}, "0"),
    "sage-7952": ("Sum(C(a+j,a), (j,0,m)) = C(a+m+1,m) - 1", "m>=0, a>=0", {"m": 0, "a": 0}, "1"),
    "wester": ("Sum((-1)^j*C(2m,j)^2, (j,1,2m)) = (-1)^m*C(2m,m)", "m>=1", {"m": 1}, "-3"),
    "pairs-constant": (f"{OVER_PAIRS} = 3/2 - H(m)/m - 1/(m+1)", "m>=2", {"m": 2}, "3/4"),
    "pairs-shifted": (f"{OVER_PAIRS} = 2 - 1/(m+1) - H(m)/m", "m>=2", {"m": 2}, "3/4"),
}


@pytest.mark.parametrize("name", RIGHT)
def test_the_right_value_is_proved(name):
    assert decide(parse_claim(*RIGHT[name]), upto=10)[0].verdict == "proved"


@pytest.mark.parametrize("name", WRONG)
def test_the_wrong_value_is_refuted(name):
    text, domain, point, value = WRONG[name]
    example = decide(parse_claim(text, domain), upto=10)[0].counterexample
    assert (example.point, example.left) == (point, value)
