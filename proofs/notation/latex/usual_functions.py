"""Gives logarithms, roots, infinite sums, constants and special numbers their usual meaning.

The grammar leaves them unknown, so that what holds for any function needs no theory.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from proofs.claims.analytic import GAMMA, INFINITY, PI, E, is_irrational
from proofs.claims.expr import (
    Binder,
    Call,
    Expr,
    Neg,
    Num,
    Operation,
    Pow,
    Sum,
    Sym,
    Term,
    contains,
    free_symbols,
    fresh_name,
    map_children,
    walk,
)
from proofs.notation import special
from proofs.notation.functions import BY_LETTER, CONSTANTS
from proofs.notation.latex.choices import Choices, Option
from proofs.notation.latex.parts import CUT_OFF, ENDLESS, FUNCTION, GENERATING, PART, TOP
from proofs.notation.letters import COUNTERS

#: What a document must speak of for a notation to have its usual meaning in that field.
TOPICS = {
    "stirling": r"stirling|斯特林",
    "eulerian": r"eulerian|欧拉数",
    "bernoulli": r"bernoulli[\s-]*(?:number|tal|zahl)|nombres? de bernoulli|伯努利数",
    "derangements": r"derangement|subfactorial",
    "gamma": r"euler(?:'s|’s|[\s–-]+mascheroni)?\s+constant|欧拉常数",
    "golden": r"golden|黄金",
    "derivatives": r"deriv(?:ative|ée)|differenti|ableitung|generating\s+function|taylor|导数|微分",
    "differences": r"diff[eé]ren[csz]|差分",
    "generating": r"generating\s+function|g[eé]n[eé]ratrice|erzeugende|frembring|生成函数|母函数",
    "fibonacci": BY_LETTER["F"].named_by,
    "hypergeometric": r"hyperg[eé]om[eé]tri|超几何",
}
_STACKS = {
    "brack_": ("stirling1", "stirling"),
    "brace_": ("stirling2", "stirling"),
    "bangle_": ("eulerian", "eulerian"),
}
_LETTERS = {
    ("S", 2): ("stirling2", "stirling"),
    ("c", 2): ("stirling1", "stirling"),
    ("B_", 1): ("bernoulli", "bernoulli"),
    ("D_", 1): ("subfactorial", "derangements"),
    ("D", 1): ("subfactorial", "derangements"),
}
#: 0 stands for e.
_BASES = {"log": (0, 2, 10), "lg": (2, 10)}
_WORDS = r"log|ln|lg|exp|sqrt|sinh|cosh|tanh"


def topics_in(text: str) -> frozenset[str]:
    return frozenset(name for name, pattern in TOPICS.items() if re.search(pattern, text, re.IGNORECASE))


def with_usual_functions(
    written: list[Expr], topics: Collection[str], taken: Collection[str], choices: Choices
) -> list[Expr]:
    """The names that are `taken` have a definition."""
    reader = _Functions(written, topics, taken, choices)
    sides = list(map(reader.visit, written))
    constants = _constants(sides, topics, choices)

    def put(expr: Expr, own: dict[str, Expr]) -> Expr:
        match expr:
            case Pow(Sym("e"), exponent) if "e" in own:
                return Call("exp", (put(exponent, own),))
            case Sym(name):
                return own.get(name, expr)
            case Binder() | Operation():
                own = {name: value for name, value in own.items() if name != expr.index}
        return map_children(expr, lambda child: put(child, own))

    return [put(side, constants) for side in sides]


def forget_what_is_read(choices: Choices, sides: list[Expr]) -> None:
    """What was noted of these parts while they were unknown."""
    nodes = [node for side in sides for node in walk(side)]
    if not any(isinstance(node, Term) and re.fullmatch(r"u\d+", node.name) for node in nodes):
        choices.unread[:] = [each for each in choices.unread if not re.match(rf"\\(?:{_WORDS}) is not", each)]
    if TOP not in nodes:
        choices.one_way[:] = [each for each in choices.one_way if each != ENDLESS]
        choices.taken[:] = [each for each in choices.taken if each.note != CUT_OFF]


class _Functions:
    def __init__(
        self, written: list[Expr], topics: Collection[str], taken: Collection[str], choices: Choices
    ) -> None:
        self._topics, self._taken, self._choices = topics, taken, choices
        nodes = [node for side in written for node in walk(side)]
        letters = {node.index if isinstance(node, Operation) else getattr(node, "name", "") for node in nodes}
        #: That of generating functions.
        self._variable = next((each for each in "tzx" if each in letters), "t")
        self._has_series = TOP in nodes and "e" in letters

    def visit(self, expr: Expr) -> Expr:
        expr = map_children(expr, self.visit)
        if isinstance(expr, Sum) and expr.upper == TOP and expr.lower != Neg(TOP) and not _is_weighted(expr):
            return replace(expr, upper=INFINITY)
        if not isinstance(expr, Term) or expr.sequence is not None or expr.name in self._taken:
            return expr
        if expr.name == "B_()" and len(expr.args) == 2 and "bernoulli" in self._topics:
            return self._bernoulli_polynomial(*expr.args, primes=expr.primes)
        if expr.primes:
            return expr
        if expr.name.startswith(FUNCTION):
            return self._function(expr.name[1:], expr.args[0]) or expr
        match expr:
            case Term("Gamma", (argument,)):
                self._choices.doubt("Gamma is not the gamma function", innocent=False)
                return Call("factorial", (argument - 1,))
            case Term("zeta", (Num(order),)) if order > 1:
                return Call("zeta", expr.args)
            case Term("pochhammer_()", (count, start)) if not contains(start, Binder, Term):
                rising, falling = (
                    Option(f"(x)_n was read as the {each} power") for each in ("rising", "falling")
                )
                self._choices.doubt("(x)_n is no rising or falling power")
                return Call(("rf", "ff")[self._choices.pick("(x)_n", [rising, falling])], (start, count))
            case Term("delta_", (first, second)):
                self._choices.note("delta was read as Kronecker's")
                self._choices.doubt("delta is not Kronecker's")
                return Call("binomial", (Num(0), first - second))
            case Term(name, (term,)) if name == GENERATING and "generating" in self._topics:
                return self._generating(term) or expr
        return self._special(expr) or expr

    def _bernoulli_polynomial(self, degree: Expr, x: Expr, primes: int) -> Expr:
        self._choices.note("B_n(x) was read as the Bernoulli polynomial")
        self._choices.doubt("B_n(x) is another polynomial")
        k, lower = Sym(fresh_name("k", free_symbols(degree + x))), degree - primes if primes else degree
        term = Call("binomial", (lower, k)) * special.SPECIAL["bernoulli"](lower - k) * x**k
        total = Sum(term, k.name, Num(0), lower)
        return Call("ff", (degree, Num(primes))) * total if primes else total

    def _generating(self, term: Expr) -> Expr | None:
        if "n" not in free_symbols(term) or self._variable in free_symbols(term):
            return None
        self._choices.note(f"G was read as the ordinary generating function in {self._variable}, over n >= 0")
        self._choices.doubt("G is another generating function, or leaves out a first term")
        return Sum(term * Sym(self._variable) ** Sym("n"), "n", Num(0), INFINITY)

    def _function(self, name: str, argument: Expr) -> Expr | None:
        if name in ("exp", "sqrt", "ln"):
            return Call("log" if name == "ln" else name, (argument,))
        if name in ("sinh", "cosh", "tanh"):
            up, down = (Call("exp", (each,)) for each in (argument, -argument))
            return {"sinh": (up - down) / 2, "cosh": (up + down) / 2, "tanh": (up - down) / (up + down)}[name]
        if name == "subfactorial":
            return special.SPECIAL[name](argument)
        if name in _BASES:
            # Base 10 is for tables of numbers. In a formula it would excuse many a false bound.
            bases = [each for each in _BASES[name] if each != 10 or not free_symbols(argument)]
            options = [
                Option(rf"\{name} was read to base {each or 'e'}", strained=each == 10) for each in bases
            ]
            base = bases[self._choices.pick((name, len(bases)), options, notation=name)]
            return Call("log", (argument, *[Num(base)] * bool(base)))
        return Call("log", (argument, Num(int(name[4:])))) if re.fullmatch(r"log_\d+", name) else None

    def _special(self, term: Term) -> Expr | None:
        name, topic = _STACKS.get(term.name) or _LETTERS.get((term.name, len(term.args)), ("", ""))
        if term.name == "D" and not free_symbols(term) <= COUNTERS:
            return None
        is_likely = term.name in _STACKS or (name == "bernoulli" and self._has_series)
        if not name or not (is_likely or topic in self._topics):
            return None
        if name == "bernoulli" and self._choices.pick("B", [Option(special.MINUS), Option(special.PLUS)]):
            name = "bernoulli_plus"
        if term.name not in _STACKS or topic not in self._topics:
            self._choices.note(f"{term.name.rstrip('_')} was read as {name}")
            self._choices.doubt(f"{term.name.rstrip('_')} means something else than {name}")
        return special.SPECIAL[name](*term.args)


def _is_weighted(total: Sum) -> bool:
    return any(isinstance(node, Term) and node.name.startswith(PART + r"\sum") for node in walk(total.body))


def _constants(sides: list[Expr], topics: Collection[str], choices: Choices) -> dict[str, Expr]:
    """A letter is the constant only in company that suggests it."""
    nodes = [node for side in sides for node in walk(side)]
    free, is_analytic = frozenset().union(*map(free_symbols, sides)), any(map(is_irrational, sides))
    is_base = any(
        isinstance(node, Pow) and node.base == Sym("e") and not isinstance(node.exponent, Num)
        for node in nodes
    )
    found: dict[str, Expr] = {"pi": PI} | ({"e": E} if is_base or is_analytic else {})
    if any(isinstance(node, Term) and node.name == "H_" for node in nodes) or (
        is_analytic and "gamma" in topics
    ):
        found["gamma"] = GAMMA
    has_fibonacci = any(isinstance(node, Term) and node.name == "F_" for node in nodes)
    if "golden" in topics or ("fibonacci" in topics and has_fibonacci):
        found |= dict.fromkeys(["phi", "varphi"], CONSTANTS["GoldenRatio"])
        found |= dict.fromkeys(["phi_hat", "varphi_hat"], 1 - CONSTANTS["GoldenRatio"])
    found = {name: value for name, value in found.items() if name in free}
    for name in sorted(found.keys() - {"pi", "e"}):
        choices.note(f"{name} was read as {'EulerGamma' if name == 'gamma' else 'a root of x^2 = x + 1'}")
        choices.doubt(f"{name} is another number", innocent=name != "gamma")
    return found
