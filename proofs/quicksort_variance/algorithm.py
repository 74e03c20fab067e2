"""Ties the definition of the law of C_n to a Quicksort that really sorts, and counts its comparisons.

The pivot is the first element. Over all orders of the input that is a uniform choice, and since splitting
keeps the order within each part, it is a uniform and independent choice in the parts too.
"""

from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import factorial

from proofs import exact_value
from proofs.quicksort_variance.model import B, M, P, Var, k, n

LARGEST = 8


def quicksort(items: list[int]) -> tuple[list[int], int]:
    """The items in order, and the number of comparisons that it took."""
    if len(items) < 2:
        return items, 0
    pivot, comparisons = items[0], 0
    below: list[int] = []
    above: list[int] = []
    for item in items[1:]:
        comparisons += 1
        (below if item < pivot else above).append(item)
    (below, in_below), (above, in_above) = quicksort(below), quicksort(above)
    return [*below, pivot, *above], comparisons + in_below + in_above


def observed_law(size: int) -> dict[int, Fraction]:
    counts = Counter[int]()
    for order in permutations(range(size)):
        result, comparisons = quicksort(list(order))
        assert result == list(range(size)), f"{order} was sorted to {result}"
        counts[comparisons] += 1
    return {comparisons: Fraction(count, factorial(size)) for comparisons, count in counts.items()}


def test_quicksort_on_all_permutations_up_to_8_has_this_law() -> None:
    for size in range(LARGEST + 1):
        law = observed_law(size)
        defined = {count: exact_value(P(n, k), n=size, k=count) for count in range(-1, size**2 + 2)}
        assert {count: p for count, p in defined.items() if p} == law, f"the laws differ at n = {size}"
        mean = sum(count * p for count, p in law.items())
        square = sum(count**2 * p for count, p in law.items())
        moments = [exact_value(moment(n), n=size) for moment in (M, Var, B)]
        assert moments == [mean, square - mean**2, Fraction(square - mean, 2)], (
            f"the moments differ at n = {size}"
        )


def test_variances_agree_with_oeis() -> None:
    """Numerators A330895, denominators A330907."""
    known = [Fraction(2, 9), Fraction(29, 36), Fraction(46, 25), Fraction(3049, 900)]
    found = [exact_value(Var(n), n=size) for size in range(3, 7)]
    assert found == known, f"the variances from n = 3 are {found}"
