"""What it takes to write down the source as it is printed."""

from functools import partial
from typing import Any

from proofs import as_formula, place

within = partial(place, file="quicksort-variance.tex")

ELLIPSIS = "A sum with an ellipsis is encoded by its general term."
DOUBLE_PRIME = "The quotation mark that is printed after f is read as a double prime."
CARRIES_ON = "No = is printed: the text says that this display carries on from the line before."


def frac(top: Any, bottom: Any) -> Any:
    """A fraction that is not reduced, as Python's 8/36 would be."""
    return as_formula(top) / bottom
