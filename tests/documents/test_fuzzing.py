from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from proofs.claims.expr import Add, Call, Div, Mul, Neg, Num, Pow, Sum, Sym
from proofs.notation.latex.equation import parse_latex_claim
from proofs.notation.latex.printer import to_latex
from proofs.notation.latex.values import value_at
from proofs.notation.text.parser import ParseError
from proofs.runtime.files import Unreadable

SEEDED = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
MATHS = r"""n k x T H_n f_n(z) 1 2 12 + - = = / ! ' ^ _ ( ) [ ] { } , . : & \\ \frac \binom \choose \cdot
    \dots \sum_{k=1}^n \prod_{k=1}^n \le \quad \left \right \text{if} \overset \implies \lfloor \rfloor
    P(X=k) |"""
STRUCTURE = r"""$ $$ \[ \] \( \) \begin{align} \end{align} \begin{array} \end{array} \begin \def \newcommand
    \a #1 \let \input \section \newtheorem \author \verb \iffalse % \ ` ``` <!-- > for Let even é"""


def soup(words, most):
    return st.lists(st.sampled_from([*words.split(), " ", " ", "\n", "\n\n"]), max_size=most).map(" ".join)


def wider(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(Add),
        pairs.map(Mul),
        pairs.map(lambda pair: Add((pair[0], Neg(pair[1])))),
        st.builds(Div, parts, parts),
        st.builds(Pow, parts, st.sampled_from([Num(2), Num(3)])),
        st.builds(lambda top: Call("binomial", (top, Num(2))), parts),
        st.builds(lambda body: Sum(Mul((Sym("k"), body)), "k", Num(1), Sym("n")), parts),
    )


LEAVES = [Num(1), Num(7), Sym("n"), Call("harmonic", (Sym("n"), Num(2))), Call("factorial", (Sym("n"),))]
EXPRESSIONS = st.recursive(st.sampled_from(LEAVES), wider, max_leaves=7)


@settings(SEEDED, max_examples=150)
@given(EXPRESSIONS)
def test_a_typeset_formula_is_read_back_with_its_value(expr):
    read = parse_latex_claim(to_latex(expr) + " = -123456789").left
    assert value_at(read, {"n": 4}) == value_at(expr, {"n": 4})


@settings(SEEDED, max_examples=300)
@given(soup(MATHS, 12))
def test_a_claim_is_read_or_refused(text):
    try:
        assert parse_latex_claim(f"n = {text}").left == Sym("n") or "=" in text or "}" in text
    except ParseError as refusal:
        assert 0 <= refusal.position <= len(text) + 4


@settings(SEEDED, max_examples=200)
@given(text=soup(f"{MATHS} {STRUCTURE} {STRUCTURE}", 30), name=st.sampled_from(["paper.tex", "notes.md"]))
def test_any_document_gives_steps_at_its_own_lines(read, text, name):
    with suppress(Unreadable):
        assert all(1 <= step.place.line <= text.count("\n") + 1 for step in read(text, name).steps)


@settings(SEEDED, max_examples=150)
@given(text=soup(MATHS, 14))
def test_no_display_harms_the_next(audit, text):
    last = audit(f"\\begin{{align}} {text} \\end{{align}}\n\\section{{Next}} \\[ 2 + 2 = 4 \\]")[-1]
    assert (last.printed, last.outcome.verdict) == ("2 + 2 = 4", "proved")
