"""What a step says that it rests on, and what a recheck makes of a report that hides it."""

import copy

import pytest
from report.support import problems

from proofs.claims.record import Audit
from proofs.documents.audit import audit_source
from proofs.report import overview
from proofs.report.graph import picture
from proofs.report.listing import audit_lines
from proofs.report.render import render_all
from proofs.results import codec

COUNTERS = r"\newtheorem{lemma}{Lemma}\newtheorem{theorem}{Theorem}"
PAPER = (
    COUNTERS
    + r"""Define $a_0 = 0$ and $a_n = a_{n-1} + n$ for $n \ge 1$.
It is known that \begin{equation}\label{link} b_n = 2a_n + c_n. \end{equation}
\begin{lemma} For $n \ge 0$, \[ a_n = \binom{n+1}{2}. \] \end{lemma}
\begin{theorem} For $n \ge 0$, \[ b_n - c_n = n(n+1). \] \end{theorem}
\begin{corollary} For $n \ge 0$, \[ c_n \le \Pr[X_n \in S]. \] \end{corollary}
Finally \[ \oint_C \omega = \det \Lambda. \]
"""
)


@pytest.fixture
def whole(read):
    def run(text, **options):
        source = read(text, **options)
        return Audit(
            source.paper,
            12,
            "",
            audit_source(source, 12, 120, run=lambda tasks: [each(print) for each in tasks]),
        )

    return run


def step(data, line):
    return next(each for each in data["steps"] if each["line"] == line)


def test_a_step_lists_its_definitions_and_what_it_assumes(whole):
    data = codec.audit_to_data(whole(PAPER))
    lemma, theorem = step(data, 3), step(data, 4)
    assert (lemma["verdict"], lemma["assuming"], lemma["named"]) == ("proved", [], True)
    assert [(each["line"], each["assumed"]) for each in lemma["rests_on"]] == [(1, False), (1, False)]
    assert (theorem["verdict"], theorem["assuming"]) == ("proved", ["b_n = 2a_n + c_n"])
    assert problems(data) == []


def test_an_assumption_is_passed_on(audit):
    *_, last = audit(
        "We know that $u_n = 2v_n + 1$.\nSo \\[ u_n - 1 = 2v_n, \\]\nand so \\[ v_n = (u_n - 1)/2. \\]"
    )
    assert (last.outcome.verdict, [each.line for each in last.assumed]) == ("proved", [1])


@pytest.mark.parametrize(
    ("forge", "cause"),
    [
        (lambda own: own.update(rests_on=[], assuming=[]), "not said to assume"),
        (
            lambda own: [own.update(assuming=[]), *(each.update(assumed=False) for each in own["rests_on"])],
            "not said",
        ),
        (lambda own: own["rests_on"][0].update(printed="1 = 1"), "says something else"),
        (lambda own: own.update(assuming=[]), "'assuming'"),
    ],
)
def test_a_recheck_finds_a_hidden_assumption(whole, forge, cause):
    data = copy.deepcopy(codec.audit_to_data(whole(PAPER)))
    forge(own := step(data, 4))
    own["digest"] = codec.digest(own)
    data["digest"] = codec.digest(data)
    assert cause in str(problems(data))


def test_the_summary_says_which_results_stand_and_what_holds_the_rest_back(whole):
    audit = whole(PAPER)
    text = "\n".join(audit_lines(audit, faults_only=True))
    assert "Lemma 1: its formula is proved. It rests on line 1." in text
    assert (
        "Theorem 1: its formula is proved. It rests on line 1, and assumes line 2, which is not shown."
        in text
    )
    assert "Corollary" not in text
    assert "Decided: 2 of 5 claims (40%). 1 proof assumes an earlier line" in text
    assert overview.held_back(audit).count("(1)") == 3


def test_the_report_draws_the_results_and_typesets_what_is_undecided(whole):
    audit = whole(PAPER)
    drawn = picture(audit, None)
    assert {" ".join(node.lines) for node in drawn.nodes} == {"line 1", "line 2", "Lemma 1", "Theorem 1"}
    page = render_all(audit)["report.html"]
    assert "∮" in page
    assert page.index("Undecided mostly for") < page.index("Every step")


def test_a_checked_step_is_tried_again_with_an_earlier_result(audit):
    identity = r"\sum_{k=0}^n \binom{n}{k} w_k = \sum_{k=0}^n \binom{n}{k} w_{n-k}"
    first, second = audit(rf"\[ {identity} \] Next, \[ 2{identity.replace('= ', '= 2')} \]")
    assert first.outcome.verdict == second.outcome.verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        r"\[ \wrap{n+1}^2 = n^2+2n+1 \] and \[ 2\wrap{n+1} = 2n+2 \] and \[ n\wrap{n-1} = n^2-n \]",
        r"""\[ s_n^2 = n^4 \] \section{A} \[ s_n^3 + 1 = n^6 + 1 \]
        \section{B} \[ s_{2n} s_{3n} = 36n^4 \]
        \section{Later} We will show that \[ s_n = n^2. \]""",
    ],
)
def test_a_suggested_declaration_can_be_pasted(whole, text):
    before = whole(text)
    pasted = overview.suggestion(before).note.removeprefix("format = 1\n")
    counts = [
        sum(each.outcome.verdict == "proved" for each in audit.records)
        for audit in (before, whole(text, defs=pasted))
    ]
    assert counts[1] >= counts[0] + 3
