"""A proof by the kernel's theories, retold rule by rule. Nothing here checks anything."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from markupsafe import Markup

from proofs.claims.codec import expr_from_data
from proofs.claims.expr import Expr, Num, Sym
from proofs.notation.english import counted, listed
from proofs.report.proof.lines import Line, headed, say

#: The words for each rule, with its formulas by their keys, and a heading for each goal that it leaves.
#: The goal under an empty heading is the rest of the same argument. The last heading repeats.
_RULES: dict[str, tuple[str, tuple[str, ...]]] = {
    "restate": ("The difference of the sides is {as}.", ("",)),
    "have": ("First, {fact}.", ("Indeed", "")),
    "rewrite": ("We have {old}.", ("Indeed", "")),
    "unfold": ("Put in the definition of {term}.", ("",)),
    "binet": ("Put in Binet’s formula for {term}.", ("",)),
    "logarithms": ("Compare the logarithms of {larger} and {smaller}.", ("",)),
    "powers": (
        "Compare {larger} and {smaller} by their powers to the degree {degree}.",
        ("The first is not negative", "Nor is the second", ""),
    ),
    "termwise": ("Compare the sums term by term.", ("One term", "There is a term")),
    "cases": ("There are two cases.", ("If {condition} is at least 0", "If it is negative")),
    "compare": ("There are two cases.", ("If {formula} is at least 0", "If it is negative")),
    "residues": ("Take {variable} by its residue modulo {modulus}.", ("Residue {at}",)),
    "floor": ("The integer part of {formula} is at most that, and less than 1 below it.", ("",)),
    "fraction": ("Write {variable} as an integer {integer} plus a number in [0, 1).", ("",)),
    "descent": (
        "The difference falls to its limit {limit} as {variable} grows.",
        ("It falls", "It has that limit", "The sign of the limit"),
    ),
    "eventually": ("Let the variable be at least {from}.", ("",)),
    "differences": ("By Stolz and Cesàro, it is enough to bound the differences of neighbours.", ("",)),
    "limit": ("We have {of}.", ("The remainder tends to 0", "")),
    "support": (
        "The terms of {sum} are 0 below {lower} and above {upper}.",
        ("Those below", "Those above", ""),
    ),
    "coefficients": ("Clear denominators, and compare the coefficients of {power}.", ("",)),
    "extract": ("Read off {of}.", ("",)),
}
_METHODS = {
    "induction": "induction",
    "termwise": "comparing terms",
    "monotone": "monotonicity",
    "descent": "monotonicity",
    "logarithms": "taking logarithms",
    "binet": "Binet’s formula",
    "limit": "a limit",
    "series": "a known series",
    "coefficients": "comparing coefficients",
    "extract": "reading off coefficients",
    "differences": "differences",
    "expand": "asymptotic expansion",
}
_EVIDENT = {
    "sign": "This follows by algebra and the signs of the parts.",
    "core": "This is a rational identity.",
}


def outline(proof: Any) -> str:
    found = set(_names(proof))
    methods = dict.fromkeys(words for name, words in _METHODS.items() if name in found)
    return f"By {listed(methods) or 'algebra and signs'}"


def _names(proof: Any) -> Iterator[str]:
    if isinstance(proof, dict):
        yield str(proof.get("rule"))
        for each in proof.get("then", ()):
            yield from _names(each)


class Teller:
    """`math` writes formulas with a sign between them, and `has_room` says whether more may follow."""

    def __init__(self, math: Callable[..., Markup], has_room: Callable[[], bool]) -> None:
        self._math, self._has_room = math, has_room

    def proof(self, rule: Any) -> tuple[Line, ...]:
        if not self._has_room():
            return (say("The rest of this part is in report.json."),)
        if rule["rule"] in _EVIDENT:
            return (say(_EVIDENT[rule["rule"]]),)
        words, headings = _wording(rule)
        text, parts = Markup(words).format_map(_Fields(rule, self._math)), list[Line]()
        rest: tuple[Line, ...] = ()
        for at, goal in enumerate(rule["then"]):
            if not (heading := headings[min(at, len(headings) - 1)]):
                rest += self.proof(goal)
            elif goal["rule"] != "sign" or heading != "Indeed":
                title = Markup(heading).format_map(_Fields(rule, self._math, at=at))
                parts += self.proof(goal) if heading == "Indeed" else [headed(title, self.proof(goal))]
        return (Line(text, tuple(parts)), *rest)


def _wording(rule: Any) -> tuple[str, tuple[str, ...]]:
    count = len(rule["then"])
    match rule["rule"]:
        case "expand":
            return f"Expand for large values, to {counted(int(rule['order']), 'term')}, and compare.", ()
        case "values":
            return "Take the first values of {variable} apart.", (*["At {first}"] * (count - 1), "The rest")
        case "induction":
            return "Use induction on {variable}.", (
                *["<b>Base case</b> {first}"] * (count - 1),
                "<b>Step</b>",
            )
        case "monotone" if count == 2:
            words = f"The difference is monotone in {{variable}}, and is least at {{{rule['anchor']}}}."
            return words, ("The sign of its derivative", "Its sign at that end")
        case "monotone":
            words = "The difference falls to its limit {limit} as {variable} grows."
            return words, ("The sign of its derivative", "It has that limit", "The sign of the limit")
        case "series":
            convergence = ["Its terms grow slowly enough", "The point lies within the radius"][: count - 2]
            return "Sum {sum} by the series of {function}.", ("The formal series", *convergence, "")
    return _RULES[rule["rule"]]


class _Fields(dict[str, Any]):
    """The arguments of a rule as formulas, each made only if the words mention it."""

    def __init__(self, rule: Any, math: Callable[..., Markup], **known: Any) -> None:
        super().__init__(known)
        self._rule, self._math = rule, math

    def __missing__(self, key: str) -> Markup:
        rule, read = self._rule, self._read
        match rule["rule"], key:
            case "have", "fact":
                return self._math(read("fact"), Num(0), relation=rule["sign"])
            case "rewrite", "old":
                return self._math(read("old"), read("new"))
            case "limit", "of":
                return self._math(read("of"), read("value"))
            case "series", "function":
                return self._math(read("function") / read("multiplier"))
            case _, "first":
                return self._math(Sym(rule["variable"]), read("from") + self["at"])
            case _, "power":
                return self._math(read("variable") ** read("integer"))
        return self._math(read(key))

    def _read(self, key: str) -> Expr:
        return expr_from_data(self._rule[key])
