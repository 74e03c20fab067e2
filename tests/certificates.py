"""Claims, sequences and certificates written by hand, for the tests of the kernel and the search."""

from proofs.claims.claim import Case, Claim, Equation, Sequence
from proofs.claims.codec import expr_to_data
from proofs.notation.text.parser import parse_domain, parse_expression

ALGEBRA = {"rule": "algebra"}
VACUOUS = {"rule": "vacuous"}


# The parser takes a prime only on a sequence that it knows.
POLYNOMIAL = Sequence("g", ("n", "z"), parse_domain("n"))


def expression(text):
    return parse_expression(text, [POLYNOMIAL], opaque=True)


def e(text):
    return expr_to_data(expression(text))


def equation(text):
    return Equation(*map(expression, text.split(" = ")))


def claim(text, domain="", sequences=(), assuming=()):
    sides = equation(text)
    assumptions = tuple(map(equation, assuming))
    return Claim(sides.left, sides.right, parse_domain(domain), tuple(sequences), assumptions)


def sequence(head, domain, *cases):
    """Each case is a pair of texts: its conditions, and its value."""
    term = expression(head)
    lines = tuple(Case(parse_domain(when).conditions, expression(value)) for when, value in cases)
    return Sequence(term.name, tuple(arg.name for arg in term.args), parse_domain(domain), lines)


def cases(condition, then, otherwise):
    return {"rule": "cases", "condition": e(condition), "then": then, "else": otherwise}


def use(fact, times="1", more=None, **at):
    values = {name: e(value) for name, value in at.items()}
    return {"rule": "use", "fact": fact, "times": e(times), "at": values, **(more or {})}


def put(variable, value):
    return {"rule": "substitute", "variable": variable, "value": e(value)}


def induction(measure):
    return {"rule": "induction", "measure": e(measure)}


def split(total, at):
    return {"rule": "split", "sum": e(total), "at": e(at)}


def termwise(total, parts=(), antidifference=None, index="k"):
    rule = {"rule": "termwise", "sum": e(total), "index": index, "proof": [ALGEBRA]}
    rule["parts"] = [[e(factor), e(term)] for factor, term in parts]
    return rule if antidifference is None else rule | {"antidifference": e(antidifference)}
