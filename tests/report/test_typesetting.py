import re
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from report.support import stored_audit

from proofs.claims.claim import Equation
from proofs.claims.record import Audit, Paper, Place, Record
from proofs.claims.verdict import Outcome, Verdict
from proofs.notation.latex.templates import template
from proofs.notation.text.parser import parse_claim, parse_expression
from proofs.report.brief import Brief
from proofs.report.difference import difference
from proofs.report.formulas import Formulas
from proofs.report.mathml import mathml
from proofs.report.places import Places
from proofs.results.summary import summarise

PROVED, REFUTED = Outcome(Verdict.PROVED, ""), Outcome(Verdict.REFUTED, "")


def characters(latex, display=True):
    return re.sub("<[^>]*>", "", mathml(latex, display))


@pytest.mark.parametrize("display", [True, False])
def test_a_double_sum_keeps_both_signs_and_the_order_of_its_terms(display):
    claim = parse_claim("3*n + Sum(j*k, (j, 1, k), (k, 1, n)) = n^2*(z + 1/n + H(n) + 7*n^3 + a)", "n >= 1")
    assert characters(Formulas([]).claim(claim), display) == "3n+∑k=1n∑j=1kjk=n2(z+1n+Hn+7n3+a)"


SHAPES = [
    *("{} + {}", "{} - {}", "{}*{}", "{}/{}", "{}^{}", "binomial({}, {})", "H({}, {})", "Mod({}, {})"),
    *(
        "rf({}, {})",
        "ff({}, {})",
        "floor({})*ceiling({})",
        "factorial({})*catalan({})",
        "H({})*fibonacci({})",
    ),
    *("Sum({}, (k, 1, {}))", "Product({}, (j, {}, n))"),
]
FORMULAS = st.recursive(
    st.sampled_from(["n", "12", "-3", "alpha", "x_1", "size"]),
    lambda inner: st.builds(
        lambda shape, a, b: shape.format(f"({a})", f"({b})"), st.sampled_from(SHAPES), inner, inner
    ),
    max_leaves=8,
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(FORMULAS)
@example("binomial(n, 12)^12")
def test_any_claim_is_typeset_and_keeps_its_numbers(text):
    latex = Formulas([]).side(parse_expression(text))
    markup = mathml(latex, True)
    assert "<code" not in markup
    assert re.findall("<mn>(.*?)</mn>", markup) == re.findall(r"\d+", latex)


@pytest.mark.parametrize("latex", [r"\unknown{x}", r"\def\a{\a}\a", "x^", r"\frac{", "x" * 30_000])
def test_latex_that_cannot_be_set_is_shown_as_source(latex):
    assert mathml(latex).startswith('<code class="source">')


def test_latex_brings_no_link_or_markup():
    markup = mathml(r"\href{javascript:a}{x} \style{color:red}{y} \text{<b>&lt;i&gt;}")
    assert not re.search("href=|style=|<b>|<i>", markup)


def test_a_sequence_is_written_in_its_notation():
    definition = replace(stored_audit().records[0], notation="E(X_n | Y > 0)")
    sequences = [definition.defines]
    term = parse_expression("T(2*k + 1)^2", sequences)
    assert Formulas([definition]).side(term, sequences) == r"{E(X_{2 k + 1} \mid Y > 0)}^{2}"
    assert Formulas([replace(definition, notation=r"\input{n}")]).side(term, sequences) == "T_{2 k + 1}^{2}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\alpha_n", "holds letters"),
        ("T(n + 1)", "holds letters"),
        ("T(2 n)", "cannot stand there"),
        ("T_n_n", "cannot stand there"),
        ("T(m)", "does not show the parameter n"),
        ("T" * 99 + "_n", "at most"),
    ],
)
def test_a_notation_that_could_mislead_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        template(text, ["n"])


@pytest.mark.parametrize(
    ("printed", "corrected", "marks"),
    [
        ("n + n*(n + 2)", "n + n*(n + 3)", [["2"], ["3"]]),
        ("Sum(k, (k, 1, n)) + 1", "Sum(k, (k, 0, n)) + 1", [["1"], ["0"]]),
        ("H(n) + n", "H(n) + 5 + n", [[], ["5"]]),
        ("H(n) + n", "H(n) - n", [["n"], ["n"]]),
    ],
)
def test_only_what_differs_is_marked(printed, corrected, marks):
    found = difference(*(parse_claim(f"n = {side}", "n >= 0") for side in (printed, corrected)))
    written = (Formulas([]).claim(claim, found.marked) for claim in (found.printed, found.corrected))
    assert [re.findall(r"\\class\{changed\}\{(.*?)\}", each) for each in written] == marks


LONG = " + ".join(f"{each}*H(n + {each})" for each in range(2, 9))


@pytest.mark.parametrize(
    ("printed", "corrected", "domain", "words"),
    [
        ("Sum(k, (k, 1, n))", "Sum(k, (k, 0, n))", "n >= 0", r"for \sum_{k=1}^{n} read \sum_{k=0}^{n}."),
        (f"{LONG} + n^2", f"{LONG} + n^3", "n >= 0", "for n^{2} read n^{3}."),
        ("n/n", "n/n", "n >= 1", r"the domain should be n \ge 1."),
        ("1", "2", "n >= 1", r"the right side should be 2; the domain should be n \ge 1."),
        ("1", " + ".join([LONG] * 3), "n >= 0", "for the right side see report.html."),
    ],
    ids=["limit", "term", "domain", "both", "long"],
)
def test_a_correction_in_a_few_words(printed, corrected, domain, words):
    old = Record("old", REFUTED, parse_claim(f"n = {printed}", "n >= 0"))
    new = Record("new", PROVED, parse_claim(f"n = {corrected}", domain), corrects="old")
    audit = Audit(Paper(""), 9, "", (old, new))
    summary = summarise(audit)
    clauses = Brief(audit, summary, Formulas(audit.records)).erratum(summary.faults[0])
    text = " ".join(f"{each.words} {each.latex}{each.mark}".strip() for each in clauses)
    assert text.partition("Correction (proved): ")[2] == words


def test_a_refuted_claim_is_quoted_with_its_assumption():
    claim = parse_claim("n^2 = 5", "n >= 0")
    assumed = Equation(parse_expression("n"), parse_expression("2"))
    audit = Audit(Paper(""), 9, "", (Record("a", REFUTED, replace(claim, assumptions=(assumed,))),))
    summary = summarise(audit)
    quoted = next(Brief(audit, summary, Formulas([])).erratum(summary.faults[0]))
    assert quoted.latex == r"n^{2} = 5\quad (n \ge 0,\; n = 2)"


def record(name, statement, display, row=1, **others):
    return Record(name, PROVED, place=Place("1", statement, display, row, "a.tex", 10), **others)


RECORDS = [
    record("opening", None, 1),
    record("lemma", "Lemma 1", 2, title="Lemma 1", named=True),
    record("first", "proof of Lemma 1", 3),
    record("second_1", "proof of Lemma 1", 4),
    record("second_2", "proof of Lemma 1", 4, row=2),
    record("second_3", "proof of Lemma 1", 4, row=2),
    record("second_3_corrected", "proof of Lemma 1", 4, row=2, corrects="second_3", supplied=True),
    record("later", None, 5),
    record("base_of_3_1", None, None),
    record("last", None, 6),
]


def test_places_count_from_what_the_pdf_shows():
    places = Places(RECORDS)
    assert [places.in_print(each).removeprefix("Section 1, ") for each in RECORDS] == [
        "1st display of the section",
        "Lemma 1",
        "proof of Lemma 1, 1st display",
        "proof of Lemma 1, 2nd display, line 1",
        *["proof of Lemma 1, 2nd display, line 2"] * 3,
        "3rd display after Lemma 1",
        "in the text after the 3rd display after Lemma 1",
        "4th display after Lemma 1",
    ]


def test_a_statement_of_two_displays_is_counted_from_its_last():
    records = [record("a", "Lemma 1", 1), record("b", "Lemma 1", 2), record("c", None, 3)]
    assert Places(records).in_print(records[1]) == "Section 1, Lemma 1, 2nd display"
    assert Places(records).in_print(records[2]) == "Section 1, 1st display after Lemma 1"


def test_a_partial_run_counts_from_nothing_that_it_lacks():
    assert Places(RECORDS[3:5]).in_print(RECORDS[4]) == "Section 1, proof of Lemma 1, display 4, line 2"


def test_each_step_has_a_label_of_its_own():
    assert list(map(Places(RECORDS).label, RECORDS[2:9])) == [
        "Display 3",
        "Display 4, line 1",
        "Display 4, line 2 (a)",
        "Display 4, line 2 (b)",
        "Display 4, line 2 (b), corrected",
        "Display 5",
        "Base of 3.1",
    ]
