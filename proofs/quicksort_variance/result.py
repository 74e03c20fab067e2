"""Theorem 2.1, which rests on Sections 2 and 3 together, and what Theorem 2.3 leaves implicit."""

from proofs import H, identity, lemma, sequence, substitute, symbols
from proofs.quicksort_variance.foundations import b_zero
from proofs.quicksort_variance.model import B, Var, n, recurrence_1
from proofs.quicksort_variance.section_2 import closed_form_of_b, equation_1, theorem_2_3
from proofs.quicksort_variance.section_3.solution import display_70
from proofs.quicksort_variance.source import within

c = symbols("c")

here = within("2", "Theorem 2.3")

display_17 = identity(
    B(n),
    closed_form_of_b,
    domain=n >= 0,
    by=display_70,
    note="The hypothesis of Theorem 2.3, which Section 3 proves.",
    at=here(17, line=133),
)

X = sequence(
    "X(n, c)",
    lambda X: recurrence_1(lambda index: X(index, c)),
    initial={0: c},
    domain=n >= 0,
    opaque=True,
    title="Any solution of recurrence (1)",
    note="X(n, c) satisfies (1) and starts at X(0, c) = c. Each term is fixed by those before it.",
    supplied=True,
    at=here(line=132),
)

every_solution = identity(
    X(n, c),
    B(n) + c * (n + 1),
    domain=n >= 0,
    by=[X, equation_1, b_zero],
    title="The solutions of recurrence (1)",
    supplied=True,
    at=here(line=132),
)

one_solution = identity(
    X(n, 0),
    B(n),
    domain=n >= 0,
    by=every_solution,
    title="Recurrence (1) has one solution",
    note="Bₙ is the only solution that starts at 0.",
    supplied=True,
    at=here(line=132),
)

closed_form_satisfies_recurrence = identity(
    closed_form_of_b,
    recurrence_1(lambda index: substitute(closed_form_of_b, n=index)),
    domain=n >= 1,
    by=[equation_1, display_17],
    title="The closed form satisfies recurrence (1)",
    supplied=True,
    at=here(line=132),
)

theorem_2_1 = lemma(
    "Theorem 2.1",
    Var(n),
    7 * n**2 - 4 * (n + 1) ** 2 * H(n, 2) - 2 * (n + 1) * H(n) + 13 * n,
    domain=n >= 0,
    by=[theorem_2_3, display_17],
    at=within("2", "Theorem 2.1")(4, line=49),
)

display_71 = identity(
    Var(n),
    7 * n**2 - 4 * (n + 1) ** 2 * H(n, 2) - 2 * (n + 1) * H(n) + 13 * n,
    domain=n >= 0,
    by=theorem_2_1,
    note="The display holds the right side, and the sentence before it the left.",
    at=within("3")(71, line=525),
)
