"""True identities in any number, no two alike, so that no cache can flatter a larger run."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import count, islice

from proofs.notation.latex.printer import to_latex
from proofs.notation.text.parser import parse_claim

#: A running sum, a convolution, a geometric sum and a telescoping one, each with a constant `c`.
_SHAPES = (
    "Sum(H(k) + {c}*k, (k, 1, n)) = (n + 1)*H(n) - n + {c}*n*(n + 1)/2",
    "Sum((H(n + 1 - k) + {c})/k, (k, 1, n)) = H(n + 1)^2 - H(n + 1, 2) + {c}*H(n)",
    "Sum((k + {c})*2^k, (k, 1, n)) = (n - 1 + {c})*2^(n + 1) + 2 - 2*{c}",
    "Sum({c}/(k*(k + 1)) + k^2, (k, 1, n)) = {c}*n/(n + 1) + n*(n + 1)*(2*n + 1)/6",
)


def _claims(number: int) -> Iterator[str]:
    return islice((shape.format(c=c) for c in count(2) for shape in _SHAPES), number)


def batch(number: int) -> str:
    return "".join(json.dumps({"claim": claim, "for": "n>=1"}) + "\n" for claim in _claims(number))


def document(number: int) -> str:
    claims = map(parse_claim, _claims(number))
    displays = (
        f"For $n \\ge 1$,\n\\[ {to_latex(each.left)} = {to_latex(each.right)}. \\]\n" for each in claims
    )
    return "\n".join(["\\documentclass{article}", "\\begin{document}", *displays, "\\end{document}\n"])
