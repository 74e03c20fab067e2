"""Arithmetic that cancels early gives the lowest terms that one greatest common divisor at the end would."""

from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from proofs.kernel.errors import Rejected
from proofs.kernel.rational import ONE, POLYNOMIALS, ZERO, Rational

X, Y = POLYNOMIALS.gen(0), POLYNOMIALS.gen(1)
FACTORS = [X, Y, X + 1, X - Y, 2 - X, X * Y + 1, *map(POLYNOMIALS.constant, (-1, 2, 3))]
products = st.lists(st.sampled_from(FACTORS), max_size=4).map(lambda each: prod(each, start=ONE.top))
rationals = st.one_of(st.builds(Rational, products, products), st.just(ZERO))


def parts(value):
    return value.top, value.bottom


@given(rationals, rationals)
def test_results_are_in_lowest_terms(a, b):
    assert parts(a + b) == parts(Rational(a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom))
    assert parts(a - b) == parts(Rational(a.top * b.bottom - b.top * a.bottom, a.bottom * b.bottom))
    assert parts(a * b) == parts(Rational(a.top * b.top, a.bottom * b.bottom))
    assert parts(a**3) == parts(Rational(a.top**3, a.bottom**3))
    assert parts(a**0) == parts(ONE)
    if b:
        assert parts(a / b) == parts(Rational(a.top * b.bottom, a.bottom * b.top))
        assert parts(b**-3) == parts(Rational(b.bottom**3, b.top**3))


def test_nothing_is_divided_by_zero():
    with pytest.raises(Rejected, match="division by zero"):
        ZERO / ZERO
    with pytest.raises(Rejected, match="division by zero"):
        ZERO**-2
