import shutil
import subprocess
from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from latex2mathml.converter import convert

from proofs.claims.claim import Domain, Sequence
from proofs.claims.expr import (
    INVERSE_FACTORIAL,
    Add,
    Call,
    Div,
    Mul,
    Neg,
    Num,
    Pow,
    Product,
    Sum,
    Sym,
    Term,
    Unclosed,
    children,
)
from proofs.notation.latex.printer import domain_latex, to_latex
from proofs.notation.text.parser import parse_domain, parse_expression
from proofs.notation.text.printer import to_text

k, n, z = map(Sym, "knz")
SEQUENCES = [Sequence("B", ("n",), Domain(("n",))), Sequence("f", ("n", "z"), Domain(("n",)))]
TYPESET = [
    ("H(n, 2)", r"H_{n}^{(2)}"),
    ("H(n)^2", r"H_{n}^{2}"),
    ("H(n, 2)^2", r"\left(H_{n}^{(2)}\right)^{2}"),
    ("H(n)^((k+1)*n)", r"(H_{n})^{(k + 1) n}"),
    ("(-1)^k C(n,k)", r"(-1)^{k} \binom{n}{k}"),
    ("(1/2)^n", r"\left(\frac{1}{2}\right)^{n}"),
    ("2*3^n", r"2 \cdot 3^{n}"),
    ("2*(1/3)", r"2 \cdot \frac{1}{3}"),
    ("n*(-k)", r"n (-k)"),
    ("n - (k - 1)", r"n - (k - 1)"),
    ("k*k! + (2n)!", r"k \cdot k! + (2 n)!"),
    ("2((n+1)k - 1)", r"2 \bigl((n + 1) k - 1\bigr)"),
    ("Sum(k + 1, (k,1,n))", r"\sum_{k=1}^{n} (k + 1)"),
    ("Sum(k, (k,1,n))*n", r"\left(\sum_{k=1}^{n} k\right) n"),
    ("Sum(k, (k,1,n))^2", r"\left(\sum_{k=1}^{n} k\right)^{2}"),
    ("Sum(k, (k,1,n)) + k", r"\left(\sum_{k=1}^{n} k\right) + k"),
    ("Sum(k, (k,1,n)) + 1", r"\left(\sum_{k=1}^{n} k\right) + 1"),
    ("Sum(k, (k,1,n)) - Sum(1, (k,1,n))", r"\sum_{k=1}^{n} k - \sum_{k=1}^{n} 1"),
    ("Sum(k, (k,1,n))/n", r"\frac{1}{n} \sum_{k=1}^{n} k"),
    ("Product(Sum(j, (j,1,k)), (k,1,n))", r"\prod_{k=1}^{n} \sum_{j=1}^{k} j"),
    ("floor(n/2) + ceiling(n)", r"\left\lfloor \frac{n}{2}\right\rfloor  + \lceil n\rceil "),
    ("2*Mod(n + 1, 2)", r"2 \bigl((n + 1) \bmod 2\bigr)"),
    ("rf(x + 1, n) ff(x, n)", r"(x + 1)^{\overline{n}} x^{\underline{n}}"),
    ("fibonacci(n) catalan(n)", r"F_{n} \mathrm{Cat}_{n}"),
    ("B(n-1)", r"B_{n - 1}"),
    ("f'(n-j, z)", r"f_{n - j}^{\prime}(z)"),
    ("alpha λ k1*x_2*size", r"\alpha\, \lambda k_{1}\, x_{2}\, \mathit{size}"),
]
HOSTILE_NAMES = [r"\input{x}", "a}$%#&^~", "<b>", "a_b_c", "ж", "ς", "_", "a\n\nb"]


def value(expr, point):
    """Exact arithmetic, with each function replaced by one that is cheap and defined everywhere."""
    if isinstance(expr, Sum | Product):
        parts = [value(expr.body, {**point, expr.index: Fraction(i)}) for i in (1, 2)]
        return (sum if isinstance(expr, Sum) else prod)(parts) * value(expr.lower, point) + value(
            expr.upper, point
        )
    parts = [value(child, point) for child in children(expr)]
    match expr:
        case Num(number):
            return Fraction(number)
        case Sym(name):
            return point[name]
        case Add():
            return sum(parts)
        case Mul():
            return prod(parts)
        case Neg():
            return -parts[0]
        case Div():
            return parts[0] / parts[1]
    return 7 + sum(part**2 * (3 + place) + part for place, part in enumerate(parts))


def value_or_pole(expr):
    try:
        return value(expr, {"k": Fraction(5, 3), "n": Fraction(-7, 2)})
    except ZeroDivisionError:
        return None


def compounds(parts):
    several = st.lists(parts, min_size=1, max_size=3).map(tuple)
    return st.one_of(
        st.builds(Add, several),
        st.builds(Mul, several),
        st.builds(Neg, parts),
        st.builds(Div, parts, parts),
        st.builds(Pow, parts, parts),
        st.builds(Call, st.sampled_from(["factorial", "harmonic", "floor"]), st.tuples(parts)),
        st.builds(Call, st.sampled_from(["binomial", "harmonic", "Mod", "rf"]), st.tuples(parts, parts)),
        st.builds(Term, st.just("f"), st.tuples(parts, parts), st.integers(0, 4)),
        st.builds(Sum, parts, st.just("k"), parts, parts),
        st.builds(Product, parts, st.just("k"), parts, parts),
    )


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.recursive(st.sampled_from([k, n, *map(Num, range(-2, 3))]), compounds, max_leaves=10))
def test_text_reads_back_with_the_same_value_and_poles(expr):
    reread = parse_expression(to_text(expr), SEQUENCES)
    assert value_or_pole(reread) == value_or_pole(expr)
    assert parse_expression(to_text(reread), SEQUENCES) == reread
    assert convert(to_latex(expr, SEQUENCES)).startswith("<math")


def test_text_has_no_needless_brackets():
    assert to_text(Add((Num(-2) * n, Num(-3), Mul((k, n / 2)), Neg(k**2)))) == "-2*n - 3 + k*n/2 - k**2"


def test_huge_integers():
    huge = Num(10**4500 + 1)
    assert to_text(huge) == to_latex(huge) == "1" + "0" * 4499 + "1"
    assert parse_expression(to_text(huge)) == huge


def test_what_only_certificates_and_misprints_hold():
    inverse = Call(INVERSE_FACTORIAL, (n - k,))
    assert (to_text(inverse), to_latex(inverse)) == ("inverse_factorial(n - k)", r"\frac{1}{(n - k)!}")
    assert (to_text(2 * Unclosed(n + 1)), to_latex(Unclosed(n + 1))) == ("2*(n + 1", r"\left(n + 1\right.")


@pytest.mark.parametrize(("text", "latex"), TYPESET)
def test_typesetting(text, latex):
    assert to_latex(parse_expression(text, SEQUENCES)) == latex
    assert "\\" not in convert(latex)


def test_a_term_without_its_sequence_takes_it_from_the_claim():
    assert to_latex(Term("f", (n, z)), SEQUENCES) == "f_{n}(z)"


def test_domains():
    assert domain_latex(parse_domain("0<=k<n, 1 != n, m")) == r"0 \le k < n,\; 1 \ne n,\; m \in \mathbf{Z}"


def test_a_chosen_occurrence_is_marked():
    chosen = Neg(Num(2) * k)
    expr = Add((n, Neg(Num(2) * k), chosen))
    marked = to_latex(expr, mark=lambda node, latex: rf"\boxed{{{latex}}}" if node is chosen else latex)
    assert marked == r"n - 2 k \boxed{-2 k}"


@pytest.mark.parametrize("name", HOSTILE_NAMES)
def test_names_stay_inert(name):
    inside = to_latex(Sym(name)).removeprefix(r"\mathit{").removesuffix("}").replace(r"\_", "")
    assert all(character.isascii() and (character.isalnum() or character in "[]") for character in inside)


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")
def test_pdflatex_accepts_it_all(tmp_path):
    odd = [Term(name, (Sym(name),), 1) ** 2 for name in [*HOSTILE_NAMES, "a1"]]
    formulas = [latex for _, latex in TYPESET] + [to_latex(expr) for expr in odd]
    body = "\n".join(rf"\[ {formula} \]" for formula in formulas)
    source = rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "all.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
