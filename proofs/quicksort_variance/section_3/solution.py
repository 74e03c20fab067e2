"""The last convolution, the recurrence of the first order, and its solution."""

from proofs import H, Sum, binomial, bracketed, chain, erratum, identity, unclosed
from proofs.quicksort_variance.foundations import b_zero, mean
from proofs.quicksort_variance.model import B, i, j, n
from proofs.quicksort_variance.section_2 import equation_1
from proofs.quicksort_variance.section_3.corollary_3_6 import corollary_3_6, display_56
from proofs.quicksort_variance.section_3.differencing import display_39, display_40, display_41, display_43
from proofs.quicksort_variance.section_3.lemma_3_1 import lemma_3_1
from proofs.quicksort_variance.section_3.lemma_3_5 import lemma_3_5, sum_of_harmonics
from proofs.quicksort_variance.source import ELLIPSIS, frac, within

here = within("3")

display_57 = (
    chain("display 57", Sum(H(i) * H(n + 1 - i), (i, 1, n)), domain=n >= 1, at=here(57, line=439))
    .eq(Sum(H(i) * (H(n - i) + 1 / (n + 1 - i)), (i, 1, n)))
    .eq(Sum(H(i) * H(n - i), (i, 1, n)) + Sum(H(i) / (n + 1 - i), (i, 1, n)))
)

display_58 = identity(
    Sum(H(i) / (n + 1 - i), (i, 1, n)), Sum(H(n + 1 - j) / j, (j, 1, n)), domain=n >= 1, at=here(58, line=443)
)

display_59 = identity(
    Sum(H(n + 1 - j) / j, (j, 1, n)),
    H(n + 1) ** 2 - H(n + 1, 2),
    domain=n >= 1,
    by=display_56[0],
    at=here(59, line=447),
)

display_60 = (
    chain("display 60", Sum(H(i) * H(n - i), (i, 1, n)), domain=n >= 1, at=here(60, line=451))
    .eq(
        (n + 2) * (H(n + 1) ** 2 - H(n + 1, 2))
        - 2 * (n + 1) * (H(n + 1) - 1)
        - (H(n + 1) ** 2 - H(n + 1, 2)),
        by=[lemma_3_5, display_57, display_58, display_59],
    )
    .eq((n + 1) * (bracketed(H(n + 1) ** 2 - H(n + 1, 2)) - 2 * (H(n + 1) - 1)), line=452, row=2)
)

display_61 = (
    chain("display 61", Sum(j * H(j - 1) * H(n + 1 - j), (j, 1, n)), domain=n >= 1, at=here(61, line=457))
    .eq(
        (n + 2) / 2 * (n + 1) * (bracketed(H(n + 1) ** 2 - H(n + 1, 2)) - 2 * (H(n + 1) - 1)),
        by=[display_43, display_60],
    )
    .eq(
        binomial(n + 2, 2) * unclosed(H(n + 1) ** 2 - H(n + 1, 2) - 2 * (H(n + 1) - 1)),
        line=458,
        row=2,
        erratum=erratum(
            "ill-formed",
            "typesetting",
            "The round bracket before Hₙ₊₁² is never closed. It should close after Hₙ₊₁⁽²⁾.",
            evidence="never closed",
            correction=binomial(n + 2, 2) * (bracketed(H(n + 1) ** 2 - H(n + 1, 2)) - 2 * (H(n + 1) - 1)),
        ),
    )
)

display_62 = identity(
    (n + 1) * B(n + 1) - n * B(n),
    4 * (Sum(j * H(j - 1), (j, 1, n)) + Sum(j * H(j - 1) * H(n - j + 1), (j, 1, n)))
    + 2 * B(n)
    - 2 * n * (n + 1) * H(n + 1)
    + frac(1, 2) * n * (n + 11),
    domain=n >= 1,
    by=[display_39, display_40, display_41],
    at=here(62, line=464),
)

display_63 = (
    chain("display 63", (n + 1) * B(n + 1) - n * B(n), domain=n >= 1, at=here(63, line=470, row=2))
    .eq(
        4
        * (
            n * (n + 1) * H(n + 1) / 2
            - n * (n + 5) / 4
            + binomial(n + 2, 2) * (bracketed(H(n + 1) ** 2 - H(n + 1, 2)) - 2 * (H(n + 1) - 1))
        )
        + 2 * B(n)
        - 2 * n * (n + 1) * H(n + 1)
        + frac(1, 2) * n * (n + 11),
        by=[display_62, lemma_3_1, display_61],
    )
    .eq(
        2 * n * (n + 1) * H(n + 1)
        - n * (n + 5)
        + 2 * (n + 1) * (n + 2) * (H(n + 1) ** 2 - H(n + 1, 2))
        - 4 * (n + 1) * (n + 2) * (H(n + 1) - 1)
        + 2 * B(n)
        - 2 * n * (n + 1) * H(n + 1)
        + frac(1, 2) * n * (n + 11),
        line=472,
        row=4,
    )
    .eq(
        2 * (n + 1) * (n + 2) * (H(n + 1) ** 2 - H(n + 1, 2))
        - 4 * (n + 1) * (n + 2) * (H(n + 1) - 1)
        - n * (n - 1) / 2
        + 2 * B(n),
        line=474,
        row=6,
    )
)

display_64_1 = identity(
    B(n + 1),
    2 * (n + 2) * (H(n + 1) ** 2 - H(n + 1, 2))
    - 4 * (n + 2) * (H(n + 1) - 1)
    - n * (n - 1) / (2 * (n + 1))
    + (n + 2) / (n + 1) * B(n),
    domain=n >= 1,
    by=display_63,
    at=here(64, line=479),
)

display_64_2 = identity(
    B(n + 1) / (n + 2),
    B(n) / (n + 1)
    + 2 * (H(n + 1) ** 2 - H(n + 1, 2))
    - 4 * (H(n + 1) - 1)
    - n * (n - 1) / (2 * (n + 1) * (n + 2)),
    domain=n >= 1,
    by=display_64_1,
    at=here(64, line=480, row=2),
)

b_one = identity(
    B(1),
    0,
    by=[equation_1, b_zero, mean],
    title="B₁ = 0",
    note="Display 64 is derived for n ≥ 1, which gives display 65 for n ≥ 2. The iteration also needs n = 1.",
    supplied=True,
    at=here(line=483),
)

display_65 = identity(
    B(n) / (n + 1),
    B(n - 1) / n + 2 * (H(n) ** 2 - H(n, 2)) - 4 * (H(n) - 1) - (n - 1) * (n - 2) / (2 * n * (n + 1)),
    domain=n >= 1,
    by=[display_64_2, b_one, b_zero],
    at=here(65, line=485),
)

rational_part = Sum((i - 1) * (i - 2) / (2 * i * (i + 1)), (i, 1, n))

display_66 = identity(
    B(n) / (n + 1),
    B(0) / 1 + 2 * Sum(H(i) ** 2 - H(i, 2), (i, 1, n)) - 4 * Sum(H(i) - 1, (i, 1, n)) - rational_part,
    domain=n >= 0,
    by=display_65,
    at=here(66, line=490),
)

b_starts_at_zero = identity(B(0), 0, by=b_zero, at=here(line=493))

display_67 = identity(
    B(n) / (n + 1),
    2 * Sum(H(i) ** 2 - H(i, 2), (i, 1, n)) - 4 * Sum(H(i) - 1, (i, 1, n)) - rational_part,
    domain=n >= 0,
    by=[display_66, b_starts_at_zero],
    at=here(67, line=495),
)

added_and_subtracted = identity(
    H(n) ** 2 - H(n, 2),
    2 * Sum(H(i) / i, (i, 1, n - 1)) + 1,
    domain=n >= 1,
    by=corollary_3_6,
    note="The 1 is added once here. Added to each term, it makes the equation false from n = 2.",
    at=within("3", "the sentence that begins “Note that on the third line”")(line=508),
    erratum=erratum(
        "refuted",
        "typesetting",
        "Hᵢ/i + 1 lacks the brackets of Hᵢ/(i + 1), which the display above it has as a fraction.",
        evidence={"n": 1},
        correction=2 * Sum(H(i) / (i + 1), (i, 1, n - 1)),
    ),
)

display_68 = (
    chain("display 68", Sum(H(i) ** 2 - H(i, 2), (i, 1, n)), domain=n >= 0, at=here(68, line=501))
    .eq(Sum(H(j) ** 2 - H(j, 2), (j, 1, n)), note=ELLIPSIS)
    .eq(
        n * (H(n) ** 2 - H(n, 2)) - 2 * Sum(i * H(i) / (i + 1), (i, 1, n - 1)),
        by=corollary_3_6,
        note=ELLIPSIS,
        line=502,
        row=2,
    )
    .eq(
        (n + 1) * (H(n) ** 2 - H(n, 2))
        - 2 * Sum(i * H(i) / (i + 1), (i, 1, n - 1))
        - 2 * Sum(H(i) / (i + 1), (i, 1, n - 1)),
        by=added_and_subtracted,
        line=503,
        row=3,
    )
    .eq((n + 1) * (H(n) ** 2 - H(n, 2)) - 2 * Sum(H(i), (i, 1, n - 1)), line=504, row=4)
    .eq((n + 1) * (H(n) ** 2 - H(n, 2)) + 2 * n - 2 * n * H(n), by=sum_of_harmonics, line=505, row=5)
)

leading = 2 * (n + 1) * (H(n) ** 2 - H(n, 2))

display_69 = (
    chain("display 69", B(n) / (n + 1), domain=n >= 0, at=here(69, line=511))
    .eq(
        leading + 4 * n - 4 * n * H(n) - 4 * ((n + 1) * H(n) - 2 * n) - rational_part,
        by=[display_67, display_68, sum_of_harmonics],
    )
    .eq(
        leading
        + 4 * n
        - 4 * n * H(n)
        - 4 * ((n + 1) * H(n) - 2 * n)
        - Sum((i + 2) / (2 * i) - 3 / (i + 1), (i, 1, n)),
        line=512,
        row=2,
    )
    .eq(
        leading
        + 12 * n
        - 8 * n * H(n)
        - 4 * H(n)
        - Sum((i + 2) / (2 * i), (i, 1, n))
        + Sum(3 / (i + 1), (i, 1, n)),
        line=513,
        row=3,
    )
    .eq(leading + 12 * n - 8 * n * H(n) - 4 * H(n) - n / 2 - H(n) + 3 * H(n + 1) - 3, line=514, row=4)
    .eq(
        leading + 12 * n - 8 * n * H(n) - 4 * H(n) - n / 2 - H(n) + 3 * H(n) + 3 / (n + 1) - 3,
        line=515,
        row=5,
    )
    .eq(leading - H(n) * (8 * n + 2) + 23 * n / 2 + 3 / (n + 1) - 3, line=516, row=6)
    .eq(leading - H(n) * (8 * n + 2) + (23 * n**2 + 17 * n) / (2 * (n + 1)), line=517, row=7)
)

display_70 = identity(
    B(n),
    2 * (n + 1) ** 2 * (H(n) ** 2 - H(n, 2)) - H(n) * (n + 1) * (8 * n + 2) + (23 * n**2 + 17 * n) / 2,
    domain=n >= 0,
    by=display_69,
    at=here(70, line=521),
)
