"""Private. Iliopoulos and Penman's variance of Quicksort (arXiv:1006.4063), step by step as printed.

`model` defines the law of C_n, and `foundations` proves from it what the paper cites or leaves implicit.
The sections follow, and `result` draws Theorem 2.1 from them. `algorithm` ties the law to a real Quicksort.
"""

import sys
from typing import Any

from proofs import audit_paper, paper, plot
from proofs.quicksort_variance.model import Var

PAPER = paper(
    "Variance of the number of Comparisons of Randomised Quicksort",
    authors=["Vasileios Iliopoulos", "David Penman"],
    identifier="arXiv:1006.4063",
    sha256="93b70757b99fd6c44567000136a49f28084886ceabccace49a75b14b0d994341",
    result="theorem_2_1",
    plot=plot(
        "The variance of the number of comparisons",
        "0 <= n <= 30",
        formula=("Theorem 2.1", "7*n^2 - 4*(n + 1)^2*H(n, 2) - 2*(n + 1)*H(n) + 13*n"),
        exact=("from the exact law of Cₙ", Var("n")),
    ),
)


def audit(upto: int = 200, workers: int = 1, sympy: bool = True) -> Any:
    """Decide every step, without pytest."""
    command = f"proofs report --upto {upto}" + ("" if sympy else " --no-sympy")
    return audit_paper(sys.modules[__name__], upto=upto, workers=workers, sympy=sympy, command=command)
