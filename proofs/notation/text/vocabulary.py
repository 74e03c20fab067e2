"""The names that typed text may use, and what to say about those it may not."""

from __future__ import annotations

from collections.abc import Callable
from difflib import get_close_matches

from proofs.claims.claim import Claim
from proofs.claims.expr import FUNCTIONS, Binder, Call, Expr, Num, Product, Sum

BINDERS: dict[str, type[Binder]] = {
    **dict.fromkeys(["Sum", "sum", "summation"], Sum),
    **dict.fromkeys(["Product", "product", "prod"], Product),
}
#: Every spelling of a built-in function.
SPELLINGS = {
    **{name: name for name in FUNCTIONS},
    **{name.capitalize(): name for name in FUNCTIONS},
    **dict.fromkeys(["H", "HarmonicNumber"], "harmonic"),
    **dict.fromkeys(["C", "binom", "choose", "comb"], "binomial"),
    **dict.fromkeys(["RisingFactorial", "pochhammer"], "rf"),
    "FallingFactorial": "ff",
    "ceil": "ceiling",
    "fib": "fibonacci",
    "mod": "Mod",
}
#: SymPy's ways to write arithmetic as a call, and how many arguments each takes.
CONSTRUCTORS = {"Rational": (1, 2), "S": (1,), "Integer": (1,), "Pow": (2,), "pow": (2,)}


def _if_natural(value: Expr) -> Expr:
    """The integer if it is at least 0, and otherwise 0: binomial(a, a) is 1 or 0 accordingly."""
    return value * Call("binomial", (value, value))


#: Functions of integers that the built-in ones can express, each with its number of arguments.
ABBREVIATIONS: dict[str, tuple[int, Callable[..., Expr]]] = {
    **dict.fromkeys(["Abs", "abs"], (1, lambda a: 2 * _if_natural(a) - a)),
    **dict.fromkeys(["Max", "max"], (2, lambda a, b: b + _if_natural(a - b))),
    **dict.fromkeys(["Min", "min"], (2, lambda a, b: a - _if_natural(a - b))),
    **dict.fromkeys(["gamma", "Gamma", "Γ"], (1, lambda a: Call("factorial", (a - 1,)))),
    "KroneckerDelta": (2, lambda a, b: Call("binomial", (Num(0), a - b))),
}

_NOT_RATIONAL = "is not supported: claims are about rational numbers"
_CONSTANTS = {
    **dict.fromkeys(["oo", "zoo", "inf", "infinity", "Infinity"], "is not supported: sums must be finite"),
    **dict.fromkeys(["pi", "Pi", "E", "I", "EulerGamma", "GoldenRatio", "nan"], _NOT_RATIONAL),
    **dict.fromkeys(["or", "not", "True", "False"], "cannot stand in a formula"),
    **dict.fromkeys(
        ["for", "if", "where"],
        "cannot stand in a formula: a domain is given apart, and a sum as Sum(k, (k, 1, n))",
    ),
}
_FOREIGN = {
    **dict.fromkeys(["sqrt", "exp", "log", "ln", "sin", "cos", "tan", "zeta"], _NOT_RATIONAL),
    "subfactorial": "is not supported: write n!*Sum((-1)**k/k!, (k, 0, n))",
    "Piecewise": "is not supported: check each case on its own domain",
    "factorial2": "is not supported: write Product(2*k - 1, (k, 1, n)) or 2**n*n!",
    "Eq": "can only enclose a whole claim",
}
_OFTEN_CONSTANT = frozenset(["e", "i", "pi", "phi", "varphi", "Phi", "psi", "omega", "zeta", "gamma", "tau"])
_OFTEN_CONSTANT |= frozenset("φϕΦψωζτ")


def maybe_constants(claim: Claim) -> list[str]:
    """The indeterminates that may name a particular number."""
    return sorted(_OFTEN_CONSTANT.intersection(claim.indeterminates))


def fault_of_symbol(name: str) -> str | None:
    """Why a name cannot be an indeterminate. To read `pi` as one would refute true claims."""
    if name in _CONSTANTS:
        return f"{name} {_CONSTANTS[name]}"
    if name != "C" and (name in SPELLINGS or name in BINDERS):
        return f"{name} needs its arguments in round brackets"
    return None


def unknown_function(name: str, sequences: list[str]) -> str:
    if name in _FOREIGN:
        return f"{name} {_FOREIGN[name]}"
    if name[1:] in SPELLINGS or name[1:] in sequences:
        return f"unknown function {name}: did you mean {name[0]}*{name[1:]}?"
    if close := get_close_matches(name, [*sequences, *SPELLINGS, *BINDERS], n=1, cutoff=0.7):
        return f"unknown function {name}: did you mean {close[0]}?"
    if len(name) > 2:
        return f"unknown function {name:.40}: the functions are {', '.join(FUNCTIONS)}"
    return f"unknown function {name}: for a product, put * before the bracket"
