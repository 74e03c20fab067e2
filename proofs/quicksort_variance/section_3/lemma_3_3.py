"""Lemma 3.3, the sum of j²·H_{j-1}."""

from proofs import H, Sum, as_formula, chain, identity, lemma
from proofs.quicksort_variance.model import j, k, n
from proofs.quicksort_variance.source import frac, within

here = within("3", "proof of Lemma 3.3")

lemma_3_3_base_left = identity(as_formula(1) ** 2 * H(0), 0, at=here(line=214))

display_28 = (
    chain("display 28", (36 * H(2) - 54) / 36, at=here(28, line=217))
    .eq(frac(as_formula(36) + 18 - 54, 36))
    .eq(0)
)

lemma_3_3_base = identity(
    Sum(j**2 * H(j - 1), (j, 1, n)),
    (6 * n * (n + 1) * (2 * n + 1) * H(n + 1) - n * (n + 1) * (4 * n + 23)) / 36,
    domain="n = 1",
    by=[lemma_3_3_base_left, display_28],
    note="The base case of the induction.",
    at=here(line=214),
)

at_k = (6 * k * (k + 1) * (2 * k + 1) * H(k + 1) - k * (k + 1) * (4 * k + 23)) / 36

display_29 = (
    chain("display 29", Sum(j**2 * H(j - 1), (j, 1, k + 1)), domain=k >= 1, at=here(29, line=221))
    .eq(Sum(j**2 * H(j - 1), (j, 1, k)) + (k + 1) ** 2 * H(k))
    .eq(
        at_k + (k + 1) ** 2 * H(k + 1) - (k + 1),
        assuming=(Sum(j**2 * H(j - 1), (j, 1, k)), at_k),
        note="By the induction hypothesis.",
        line=222,
        row=2,
    )
    .eq(
        (6 * (k + 1) * H(k + 1) * (2 * k**2 + 7 * k + 6) - k * (k + 1) * (4 * k + 23) - 36 * (k + 1)) / 36,
        line=223,
        row=3,
    )
    .eq(
        (6 * (k + 1) * H(k + 1) * (k + 2) * (2 * k + 3) - (k + 1) * (4 * k**2 + 23 * k + 36)) / 36,
        line=224,
        row=4,
    )
    .eq(
        (
            6 * (k + 1) * H(k + 2) * (k + 2) * (2 * k + 3)
            - 6 * (k + 1) * (2 * k + 3)
            - (k + 1) * (4 * k**2 + 23 * k + 36)
        )
        / 36,
        line=225,
        row=5,
    )
    .eq(
        (6 * (k + 1) * (k + 2) * H(k + 2) * (2 * k + 3) - (k + 1) * (4 * k**2 + 35 * k + 54)) / 36,
        line=226,
        row=6,
    )
    .eq(
        (6 * (k + 1) * (k + 2) * H(k + 2) * (2 * k + 3) - (k + 1) * (k + 2) * (4 * k + 27)) / 36,
        line=227,
        row=7,
    )
)

lemma_3_3 = lemma(
    "3.3",
    Sum(j**2 * H(j - 1), (j, 1, n)),
    (6 * n * (n + 1) * (2 * n + 1) * H(n + 1) - n * (n + 1) * (4 * n + 23)) / 36,
    domain=n >= 1,
    by=[lemma_3_3_base, display_29],
    at=within("3", "Lemma 3.3")(27, line=209),
)
