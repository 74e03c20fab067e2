"""Section 2, Proof: from the law of C_n to recurrence (1), and from a solution of it to the variance.

Theorem 2.1 and the hypothesis of Theorem 2.3 need Section 3, and are in `result`.
"""

from proofs import H, Sum, binomial, bracketed, chain, erratum, identity, lemma
from proofs.quicksort_variance.foundations import (
    generating_recurrence,
    mean,
    mean_is_derivative,
    total_probability,
    variance_from_derivatives,
)
from proofs.quicksort_variance.model import B, M, P, Q, Var, f, j, k, m, n, z
from proofs.quicksort_variance.source import DOUBLE_PRIME, ELLIPSIS, frac, within

here = within("2", "proof of Theorem 2.2")

display_7 = (
    chain("display 7", P(n, k), domain=[n >= 1, k >= 0], at=here(7, line=63))
    .eq(1 / n * Sum(Q(n, k, m), (m, 1, n)), by=[P, Q])
    .eq(
        1 / n * Sum(P(m - 1, j) * P(n - m, k - (n - 1) - j), (j, 1, k - (n - 1)), (m, 1, n)),
        by=Q,
        line=64,
        row=2,
        erratum=erratum(
            "refuted",
            "mathematics",
            "The sum over j must start at 0, not at 1: a part of at most one element takes no comparison.",
            evidence={"n": 1, "k": 0},
            correction=1 / n * Sum(P(m - 1, j) * P(n - m, k - (n - 1) - j), (j, 0, k - (n - 1)), (m, 1, n)),
        ),
    )
)

weighted = P(m - 1, j) * z**j * P(n - m, k - (n - 1) - j) * z ** (k - (n - 1) - j) * z ** (n - 1)

display_8 = identity(
    P(n, k) * z**k,
    1 / n * Sum(weighted, (j, 1, k - (n - 1)), (m, 1, n)),
    domain=[n >= 1, k >= 0],
    by=display_7,
    at=here(8, line=69),
    erratum=erratum(
        "refuted",
        "mathematics",
        "The sum over j must start at 0, not at 1, as in the display before.",
        evidence={"n": 1, "k": 0},
        correction=1 / n * Sum(weighted, (j, 0, k - (n - 1)), (m, 1, n)),
    ),
)

second_part = P(n - m, k - (n - 1) - j) * z ** (k - (n - 1) - j)

summed_over_k = chain("display 9", f(n, z), domain=n >= 1, by=f, at=here(9, line=75)).eq(
    1 / n * Sum(weighted, (j, 1, k - (n - 1)), (m, 1, n), (k, 1, n - 1 + j)),
    by=display_8,
    erratum=erratum(
        "ill-formed",
        "mathematics",
        "The sum over k ends at n − 1 + j, but j is the index of a sum inside it. "
        "Let k run from 0 to n(n − 1)/2, and j start at 0.",
        evidence="the index j",
        correction=1 / n * Sum(weighted, (j, 0, k - (n - 1)), (m, 1, n), (k, 0, n * (n - 1) / 2)),
    ),
)

display_9 = summed_over_k.eq(
    z ** (n - 1)
    / n
    * Sum(P(m - 1, j) * z**j * Sum(second_part, (k, 1, n - 1 + j)), (j, 1, k - (n - 1)), (m, 1, n)),
    by=[summed_over_k, generating_recurrence],
    line=76,
    row=2,
    erratum=erratum(
        "ill-formed",
        "mathematics",
        "The sums were exchanged but kept their limits, so k stands outside its sum. "
        "Let j run from 0 to (m − 1)(m − 2)/2, and k start at n − 1 + j instead of ending there.",
        evidence="the index k",
        correction=z ** (n - 1)
        / n
        * Sum(
            P(m - 1, j) * z**j * Sum(second_part, (k, n - 1 + j, n - 1 + j + (n - m) * (n - m - 1) / 2)),
            (j, 0, (m - 1) * (m - 2) / 2),
            (m, 1, n),
        ),
    ),
)

equation_star = lemma(
    "Equation (*)",
    f(n, z),
    z ** (n - 1) / n * Sum(f(m - 1, z) * f(n - m, z), (m, 1, n)),
    domain=n >= 1,
    by=[display_9, f],
    note="It follows from the displays before it as corrected.",
    at=here(10, line=81),
)

theorem_2_2 = lemma(
    "Theorem 2.2",
    f(n, z),
    z ** (n - 1) / n * Sum(f(j - 1, z) * f(n - j, z), (j, 1, n)),
    domain=n >= 1,
    by=equation_star,
    at=within("2", "Theorem 2.2")(5, line=57),
)

here = within("2")

display_11 = identity(
    Var(n),
    f(n, 1, primes=2) + f(n, 1, primes=1) - f(n, 1, primes=1) ** 2,
    domain=n >= 0,
    by=variance_from_derivatives,
    note="Printed for any random variable X, and encoded for X = Cₙ, where the paper uses it.",
    at=here(11, line=89),
)

display_12 = identity(
    f(n, z, primes=1),
    (n - 1) * z ** (n - 2) / n * Sum(f(j - 1, z) * f(n - j, z), (j, 1, n))
    + z ** (n - 1) / n * Sum(f(j - 1, z, primes=1) * f(n - j, z), (j, 1, n))
    + z ** (n - 1) / n * Sum(f(j - 1, z) * f(n - j, z, primes=1), (j, 1, n)),
    domain=n >= 1,
    by=theorem_2_2,
    at=here(12, line=94),
)

mean_from_derivative = identity(
    M(n), f(n, 1, primes=1), domain=n >= 0, by=mean_is_derivative, note="Mₙ is E(Cₙ).", at=here(line=98)
)

first_three_rows = (
    (n - 1) * (n - 2) * z ** (n - 3) / n * Sum(f(j - 1, z) * f(n - j, z), (j, 1, n))
    + (n - 1) * z ** (n - 2) / n * Sum(f(j - 1, z, primes=1) * f(n - j, z), (j, 1, n))
    + (n - 1) * z ** (n - 2) / n * Sum(f(j - 1, z) * f(n - j, z, primes=1), (j, 1, n))
    + (n - 1) * z ** (n - 2) / n * Sum(f(j - 1, z, primes=1) * f(n - j, z), (j, 1, n))
    + z ** (n - 1) / n * Sum(f(j - 1, z, primes=2) * f(n - j, z), (j, 1, n))
    + z ** (n - 1) / n * Sum(f(j - 1, z, primes=1) * f(n - j, z, primes=1), (j, 1, n))
    + (n - 1) * z ** (n - 2) / n * Sum(f(j - 1, z) * f(n - j, z, primes=1), (j, 1, n))
)

display_13 = identity(
    f(n, z, primes=2),
    first_three_rows
    + z ** (n - 1) / n * Sum(f(j - 1, primes=1) * f(n - j, z, primes=1), (j, 1, n))
    + z ** (n - 1) / n * Sum(f(j - 1, z) * f(n - j, z, primes=2), (j, 1, n)),
    domain=n >= 1,
    by=display_12,
    at=here(13, line=100),
    erratum=erratum(
        "ill-formed",
        "typesetting",
        "In the first sum of the last line (source line 103), f′ⱼ₋₁ lacks its argument (z).",
        evidence="an argument is missing",
        correction=first_three_rows
        + z ** (n - 1) / n * Sum(f(j - 1, z, primes=1) * f(n - j, z, primes=1), (j, 1, n))
        + z ** (n - 1) / n * Sum(f(j - 1, z) * f(n - j, z, primes=2), (j, 1, n)),
    ),
)

display_14 = identity(
    f(n, 1, primes=2),
    (n - 1) * (n - 2)
    + 2 / n * (n - 1) * Sum(M(j - 1), (j, 1, n))
    + 2 / n * (n - 1) * Sum(M(n - j), (j, 1, n))
    + 1 / n * Sum(f(j - 1, 1, primes=2) + f(n - j, 1, primes=2), (j, 1, n))
    + 2 / n * Sum(M(j - 1) * M(n - j), (j, 1, n)),
    domain=n >= 1,
    by=[display_13, total_probability, mean_from_derivative],
    at=here(14, line=108),
)

display_15 = identity(
    2 * B(n),
    (n - 1) * (n - 2)
    + 2 * (n - 1) / n * Sum(M(j - 1), (j, 1, n))
    + 2 * (n - 1) / n * Sum(M(n - j), (j, 1, n))
    + 1 / n * Sum(2 * B(j - 1) + 2 * B(n - j), (j, 1, n))
    + 2 / n * Sum(M(j - 1) * M(n - j), (j, 1, n)),
    domain=n >= 1,
    by=[display_14, B],
    at=here(15, line=117),
)

means_reflected = identity(
    Sum(M(j - 1), (j, 1, n)), Sum(M(n - j), (j, 1, n)), domain=n >= 1, at=here(line=120)
)

mean_zero = identity(M(0), 0, by=mean, at=here(line=121))

means_from_one = identity(
    Sum(M(j - 1), (j, 1, n)),
    Sum(M(j), (j, 1, n - 1)),
    domain=n >= 1,
    by=mean_zero,
    note=ELLIPSIS,
    at=here(line=121),
)

reflected_means_from_one = identity(
    Sum(M(n - j), (j, 1, n)),
    Sum(M(j), (j, 1, n - 1)),
    domain=n >= 1,
    by=mean_zero,
    note=ELLIPSIS,
    at=here(line=121),
)

b_reflected = identity(Sum(B(j - 1), (j, 1, n)), Sum(B(n - j), (j, 1, n)), domain=n >= 1, at=here(line=122))

equation_1 = lemma(
    "Equation (1)",
    B(n),
    binomial(n - 1, 2)
    + 2 * (n - 1) / n * Sum(M(j - 1), (j, 1, n))
    + 2 / n * Sum(B(j - 1), (j, 1, n))
    + 1 / n * Sum(M(j - 1) * M(n - j), (j, 1, n)),
    domain=n >= 1,
    by=[display_15, means_reflected, b_reflected],
    at=here(16, line=124),
)

closed_form_of_b = (
    2 * (n + 1) ** 2 * H(n) ** 2
    - (8 * n + 2) * (n + 1) * H(n)
    + frac(n * (23 * n + 17), 2)
    - 2 * (n + 1) ** 2 * H(n, 2)
)

here = within("2", "proof of Theorem 2.3")

display_18 = (
    chain("display 18", Var(n), domain=n >= 0, at=here(18, line=139))
    .eq(f(n, 1, primes=2) + f(n, 1, primes=1) - f(n, 1, primes=1) ** 2, by=display_11, note=DOUBLE_PRIME)
    .eq(
        2 * B(n) + 2 * (n + 1) * H(n) - 4 * n - (2 * (n + 1) * H(n) - 4 * n) ** 2,
        by=[B, mean_from_derivative, mean],
    )
    .eq(
        4 * (n + 1) ** 2 * H(n) ** 2
        - 2 * (8 * n + 2) * (n + 1) * H(n)
        + 2 * frac(n * (23 * n + 17), 2)
        - 4 * (n + 1) ** 2 * H(n, 2)
        + 2 * (n + 1) * H(n)
        - 4 * n
        - (2 * (n + 1) * H(n) - 4 * n) ** 2,
        assuming=(B(n), closed_form_of_b),
        line=140,
        row=2,
    )
    .eq(
        4 * (n + 1) ** 2 * H(n) ** 2
        - 2 * (8 * n + 2) * (n + 1) * H(n)
        + n * (23 * n + 17)
        - 4 * (n + 1) ** 2 * H(n, 2)
        + 2 * (n + 1) * H(n)
        - 4 * n
        - 4 * (n + 1) ** 2 * H(n) ** 2
        + 16 * n * (n + 1) * H(n)
        - 16 * n**2,
        line=142,
        row=4,
    )
    .eq(
        7 * n**2
        + 13 * n
        - 4 * (n + 1) ** 2 * H(n, 2)
        - 2 * (n + 1) * H(n) * (bracketed(8 * n + 2) - 1 - 8 * n),
        line=144,
        row=6,
    )
    .eq(7 * n**2 - 4 * (n + 1) ** 2 * H(n, 2) - 2 * (n + 1) * H(n) + 13 * n, line=145, row=7)
)

theorem_2_3 = lemma(
    "Theorem 2.3",
    Var(n),
    display_18.end,
    assuming=(B(n), closed_form_of_b),
    domain=n >= 0,
    by=display_18,
    note="If Bₙ has the closed form of display 17, the variance is as Theorem 2.1 says. That it suffices "
    "for the closed form to satisfy (1) also needs B₀ = 0, and that (1) then has one solution.",
    at=within("2", "Theorem 2.3")(line=131),
)
