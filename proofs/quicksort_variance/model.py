"""The law of C_n, the number of comparisons, and the quantities that are defined from it.

Everything else is proved from these definitions. They are opaque: a step knows only what it cites.
"""

from collections.abc import Callable
from typing import Any

from proofs import Sum, binomial, sequence, symbols
from proofs.quicksort_variance.source import DOUBLE_PRIME, within

n, k, m, i, j, z = symbols("n k m i j z")

_introduction = within("1")
_proof = within("2")
_theorem_2_2 = within("2", "proof of Theorem 2.2")

P = sequence(
    "P(n, k)",
    lambda P: [
        ("n = 0, k = 0", 1),
        ("n = 0, k != 0", 0),
        (n >= 1, 1 / n * Sum(P(m - 1, j) * P(n - m, k - (n - 1) - j), (j, 0, k - (n - 1)), (m, 1, n))),
    ],
    domain=[n >= 0, k],
    reach=30,
    opaque=True,
    notation="P(C_n = k)",
    title="The law of Cₙ",
    note="The display is an equation in distribution, for a uniform pivot Uₙ and independent parts. "
    "With C₀ = 0, it defines the probability that Cₙ = k.",
    at=_theorem_2_2(6, line=60),
)

Q = sequence(
    "Q(n, k, m)",
    Sum(P(m - 1, j) * P(n - m, k - (n - 1) - j), (j, 0, k - (n - 1))),
    domain=[n, k, m >= 1, m <= n],
    reach=30,
    opaque=True,
    notation="P(C_n = k | U_n = m)",
    title="The law of Cₙ given the pivot",
    note="Given the pivot, the two parts are independent.",
    at=_theorem_2_2(line=66),
)

f = sequence(
    "f(n, z)",
    Sum(P(n, k) * z**k, (k, 0, n * (n - 1) / 2)),
    domain=n >= 0,
    opaque=True,
    title="The generating function of Cₙ",
    at=_proof(line=52),
)

M = sequence(
    "M(n)",
    Sum(k * P(n, k), (k, 0, n * (n - 1) / 2)),
    shortcut=lambda M: [("n = 0", 0), (n >= 1, n - 1 + 2 / n * Sum(M(j - 1), (j, 1, n)))],
    opaque=True,
    title="The mean of Cₙ",
    at=_introduction(line=23),
)

Var = sequence(
    "Var(n)",
    Sum(k**2 * P(n, k), (k, 0, n * (n - 1) / 2)) - M(n) ** 2,
    opaque=True,
    notation="Var(C_n)",
    title="The variance of Cₙ",
    at=_introduction(line=25),
)


def recurrence_1(term: Callable[[Any], Any]) -> Any:
    """The right side of equation (1), with `term` for B."""
    return (
        binomial(n - 1, 2)
        + 2 * (n - 1) / n * Sum(M(j - 1), (j, 1, n))
        + 2 / n * Sum(term(j - 1), (j, 1, n))
        + 1 / n * Sum(M(j - 1) * M(n - j), (j, 1, n))
    )


B = sequence(
    "B(n)",
    f(n, 1, primes=2) / 2,
    shortcut=lambda B: [("n = 0", 0), (n >= 1, recurrence_1(B))],
    opaque=True,
    title="Half the second factorial moment of Cₙ",
    note=DOUBLE_PRIME,
    at=_proof(line=115),
)
