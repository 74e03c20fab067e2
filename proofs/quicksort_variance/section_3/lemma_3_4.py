"""Lemma 3.4, the sum of j·(n - j + 1)·H_{n-j}."""

from proofs import H, Sum, bracketed, chain, identity, lemma
from proofs.quicksort_variance.model import j, k, n
from proofs.quicksort_variance.section_3.lemma_3_1 import lemma_3_1
from proofs.quicksort_variance.section_3.lemma_3_3 import lemma_3_3
from proofs.quicksort_variance.source import within

here = within("3", "proof of Lemma 3.4")

reflected_index = identity(j, n + 1 - (n - j + 1), domain="1 <= j <= n", at=here(line=241))

display_31 = (
    chain("display 31", Sum(j * (n - j + 1) * H(n - j), (j, 1, n)), domain=n >= 1, at=here(31, line=243))
    .eq(Sum((bracketed(n + 1) - (n - j + 1)) * (n - j + 1) * H(n - j), (j, 1, n)), by=reflected_index)
    .eq(
        (n + 1) * Sum((n - j + 1) * H(n - j), (j, 1, n)) - Sum((n - j + 1) ** 2 * H(n - j), (j, 1, n)),
        line=244,
        row=2,
    )
    .eq((n + 1) * Sum(k * H(k - 1), (k, 1, n)) - Sum(k**2 * H(k - 1), (k, 1, n)), line=245, row=3)
)

by_lemma_3_3 = (6 * n * (n + 1) * (2 * n + 1) * H(n + 1) - n * (n + 1) * (4 * n + 23)) / 36

display_32 = (
    chain("display 32", Sum(j * (n - j + 1) * H(n - j), (j, 1, n)), domain=n >= 1, at=here(32, line=249))
    .eq((n + 1) * Sum(k * H(k - 1), (k, 1, n)) - Sum(k**2 * H(k - 1), (k, 1, n)), by=display_31)
    .eq(
        (n + 1) * (n * (n + 1) * H(n + 1) / 2 - n * (n + 5) / 4) - by_lemma_3_3,
        by=[lemma_3_1, lemma_3_3],
        line=250,
        row=2,
    )
    .eq(n * (n + 1) ** 2 * H(n + 1) / 2 - n * (n + 1) * (n + 5) / 4 - by_lemma_3_3, line=252, row=4)
    .eq((18 * n * (n + 1) ** 2 * H(n + 1) - 9 * n * (n + 1) * (n + 5)) / 36 - by_lemma_3_3, line=254, row=6)
    .eq((6 * n * H(n + 1) * (n**2 + 3 * n + 2) - n * (n + 1) * (5 * n + 22)) / 36, line=256, row=8)
)

stated = (6 * n * H(n + 1) * (n**2 + 3 * n + 2) - 5 * n**3 - 27 * n**2 - 22 * n) / 36

lemma_3_4_expanded = identity(
    display_32.end,
    stated,
    domain=n >= 1,
    note="Expanded, this is the statement.",
    at=here(line=258),
)

lemma_3_4 = lemma(
    "3.4",
    Sum(j * (n - j + 1) * H(n - j), (j, 1, n)),
    stated,
    domain=n >= 1,
    by=[display_32, lemma_3_4_expanded],
    at=within("3", "Lemma 3.4")(30, line=236),
)
