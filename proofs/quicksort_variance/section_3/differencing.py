"""From recurrence (1) to one of the first order, by subtracting n·B_n from (n + 1)·B_{n+1}."""

from proofs import H, Sum, bracketed, chain, identity, remark
from proofs.quicksort_variance.model import B, i, j, n
from proofs.quicksort_variance.section_2 import equation_1
from proofs.quicksort_variance.section_3.lemma_3_1 import lemma_3_1_second_claim
from proofs.quicksort_variance.section_3.lemma_3_2 import convolution, lemma_3_2
from proofs.quicksort_variance.source import CARRIES_ON, ELLIPSIS, frac, within

here = within("3")

display_35 = (
    chain("display 35", B(n), domain=n >= 1, at=here(35, line=285))
    .eq(
        (n - 1) * (n - 2) / 2
        + 2 * (n - 1) / n * (n * (n + 1) * H(n + 1) - (5 * n**2 + n) / 2)
        + 4 * convolution / n
        - frac(8, 3) * (n**2 - 1) * H(n + 1)
        + frac(44, 9) * (n**2 - 1)
        + 2 / n * Sum(B(j - 1), (j, 1, n)),
        by=[equation_1, lemma_3_1_second_claim, lemma_3_2],
    )
    .eq(
        (n - 1) * (n - 2) / 2
        + 2 * (n - 1) * (n + 1) * H(n + 1)
        - (n - 1) * (5 * n + 1)
        + 4 * convolution / n
        - frac(8, 3) * (n**2 - 1) * H(n + 1)
        + frac(44, 9) * (n**2 - 1)
        + 2 / n * Sum(B(j - 1), (j, 1, n)),
        line=287,
        row=3,
    )
)

display_36 = identity(
    B(n),
    4 * convolution / n
    + 2 / n * Sum(B(j - 1), (j, 1, n))
    + (-9 * n**2 + 5 * n + 4) / 2
    - frac(2, 3) * (n**2 - 1) * H(n + 1)
    + frac(44, 9) * (n**2 - 1),
    domain=n >= 1,
    by=display_35,
    at=here(36, line=293),
)

display_37 = identity(
    n * B(n),
    4 * convolution
    + 2 * Sum(B(j - 1), (j, 1, n))
    + n * frac(-9 * n**2 + 5 * n + 4, 2)
    - n * frac(2, 3) * (n**2 - 1) * H(n + 1)
    + n * frac(44, 9) * (n**2 - 1),
    domain=n >= 1,
    by=display_36,
    at=here(37, line=298),
)

display_38 = identity(
    (n + 1) * B(n + 1),
    4 * Sum(j * H(j - 1) * (n - j + 2) * H(n + 1 - j), (j, 1, n + 1))
    + 2 * Sum(B(j - 1), (j, 1, n + 1))
    + (n + 1) * frac(-9 * (n + 1) ** 2 + 5 * (n + 1) + 4, 2)
    - (n + 1) * frac(2, 3) * ((n + 1) ** 2 - 1) * H(n + 2)
    + (n + 1) * frac(44, 9) * ((n + 1) ** 2 - 1),
    domain=n >= 1,
    by=display_37,
    at=here(38, line=304, row=2),
)

display_39 = (
    chain("display 39", (n + 1) * B(n + 1) - n * B(n), domain=n >= 1, at=here(39, line=312, row=2))
    .eq(
        4 * (Sum(j * H(j - 1) * (n - j + 2) * H(n + 1 - j), (j, 1, n + 1)) - convolution)
        + 2 * B(n)
        + (n + 1) * frac(-9 * (n + 1) ** 2 + 5 * (n + 1) + 4, 2)
        - n * frac(-9 * n**2 + 5 * n + 4, 2)
        - (n + 1) * frac(2, 3) * ((n + 1) ** 2 - 1) * H(n + 2)
        + frac(2, 3) * n * (n**2 - 1) * H(n + 1)
        + (n + 1) * frac(44, 9) * ((n + 1) ** 2 - 1)
        - n * frac(44, 9) * (n**2 - 1),
        by=[display_37, display_38],
    )
    .eq(
        4 * (Sum(j * H(j - 1) * (n - j + 2) * H(n + 1 - j), (j, 1, n)) - convolution)
        + 2 * B(n)
        - (27 * n**2 + 17 * n) / 2
        - frac(2, 3) * n * (n + 1) * (n + 2) * H(n + 2)
        + frac(2, 3) * n * H(n + 1) * (n**2 - 1)
        + 44 * n * (n + 1) / 3,
        line=316,
        row=6,
    )
)

last_term_vanishes = identity(
    j * H(j - 1) * (n - j + 2) * H(n + 1 - j),
    0,
    domain="n >= 1, j = n + 1",
    note="Printed in words: the term for j = n + 1 does not contribute.",
    at=here(line=320),
)

harmonic_peeled = identity(H(n + 1 - j), H(n - j) + 1 / (n + 1 - j), domain="1 <= j <= n", at=here(line=322))

factor_peeled = identity(n - j + 2, bracketed(n - j + 1) + 1, domain="1 <= j <= n", at=here(line=322))

after_peeling = (
    4
    * (
        convolution
        + Sum(j * H(j - 1) * (n - j + 1) / (n - j + 1), (j, 1, n))
        + Sum(j * H(j - 1) * H(n - j + 1), (j, 1, n))
        - convolution
    )
    + 2 * B(n)
    - (27 * n**2 + 17 * n) / 2
    - frac(2, 3) * n * (n + 1) * (n + 2) * H(n + 2)
    + frac(2, 3) * n * H(n + 1) * (n**2 - 1)
    + 44 * n * (n + 1) / 3
)

display_40 = identity(
    display_39.end,
    after_peeling,
    domain=n >= 1,
    by=[harmonic_peeled, factor_peeled],
    note=CARRIES_ON,
    at=here(40, line=323),
)

last_harmonic_peeled = identity(H(n + 2), H(n + 1) + 1 / (n + 2), domain=n >= 1, at=here(line=330))

display_41 = identity(
    after_peeling,
    4 * (Sum(j * H(j - 1), (j, 1, n)) + Sum(j * H(j - 1) * H(n - j + 1), (j, 1, n)))
    + 2 * B(n)
    - 2 * n * (n + 1) * H(n + 1)
    + frac(1, 2) * n * (n + 11),
    domain=n >= 1,
    by=last_harmonic_peeled,
    note=CARRIES_ON,
    at=here(41, line=331),
)

display_42 = remark(
    "display 42",
    r"\sum_{j=1}^{n}jH_{j-1}H_{n+1-j}",
    note="The sum that remains to be worked out.",
    at=here(42, line=336),
)

display_43 = (
    chain("display 43", Sum(j * H(j - 1) * H(n + 1 - j), (j, 1, n)), domain=n >= 1, at=here(43, line=342))
    .eq(Sum(i * H(i - 1) * H(n + 1 - i), (i, 1, n)), note=ELLIPSIS)
    .eq((n + 2) / 2 * Sum(H(i) * H(n - i), (i, 1, n)), note=ELLIPSIS, line=343, row=2)
    .eq((n + 2) / 2 * Sum(H(j) * H(n - j), (j, 1, n)), note=ELLIPSIS, line=344, row=3)
)
