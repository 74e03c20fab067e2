import html
import re
import unicodedata
from dataclasses import replace
from functools import cache
from html.parser import HTMLParser

import pytest
from report.support import (
    HOSTILE,
    audit_of_latex,
    compiled,
    hostile_audit,
    needs_pdflatex,
    stored_audit,
    stored_data,
    with_record,
    witnessed_audit,
)

from proofs.claims.record import Audit, Paper
from proofs.claims.verdict import Outcome, Verdict
from proofs.report import phrases
from proofs.report.escaping import TYPESET_RANGES, latex_text, markdown_text
from proofs.report.render import render_all
from proofs.report.terminal import summary_lines
from proofs.results import codec
from proofs.results.summary import summarise


def empty_audit():
    return Audit(Paper("Nothing"), 20, "pytest", ())


@cache
def rendered(make):
    return render_all(make())


class Outline(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, key):
        return [attributes[key] for _, attributes in self.tags if key in attributes]


@pytest.mark.parametrize("form", ["report.html", "report.md", "report.tex", "report.json"])
def test_each_form_says_what_was_audited_and_with_what(form):
    text, tool = rendered(witnessed_audit)[form], codec.versions()
    digest = codec.audit_to_data(witnessed_audit())["digest"]
    for fact in ("sample:1", "0" * 64, digest, tool["version"], *tool["libraries"].values(), "--upto 20"):
        assert fact in text.replace("-{}-", "--")
    if form != "report.json":
        assert "Theorem 2 stands." in text
        assert "N = 20" in text
        assert f"@misc{{proof-audit-{digest[:8]}," in text


@pytest.mark.parametrize("make", [stored_audit, audit_of_latex, hostile_audit, empty_audit])
def test_the_page_is_one_file_whose_links_all_lead_somewhere(make):
    page = Outline(rendered(make)["report.html"])
    ids = page.values("id")
    assert len(ids) == len(set(ids))
    assert {f"#{each}" for each in ids} >= set(page.values("href"))
    assert page.values("src") == []
    assert len(page.values("data-verdict")) == len(make().records)


def test_a_step_has_its_id_for_an_anchor():
    ids = Outline(rendered(stored_audit)["report.html"]).values("id")
    assert {step["id"] for step in stored_data()["steps"]} <= set(ids)


def test_an_erratum_shows_its_counterexample_and_marks_the_change():
    [erratum] = re.findall(r'id="erratum-1".*?</article>', rendered(stored_audit)["report.html"], re.DOTALL)
    assert "At n = 0 the left side is 1 and the right side is 3/2." in erratum
    assert re.findall(r'class="changed">(?:<mn>)?([^<]*)<', erratum) == ["3", "2"]


def test_the_short_forms_locate_and_correct_each_erratum():
    text = rendered(stored_audit)["report.md"]
    assert "1. **Section 1, proof of Lemma 1, 1st display, line 2 (sample.tex:21)**: refuted" in text
    assert r"Correction (proved): the right side should be $\frac{(n + 1) (n + 2)}{2}$." in text
    assert "2. **Section 2, 1st display after Theorem 2 (sample.tex:35)**: ill-formed" in text
    assert "Checked, not proved: Display 8." in text


def test_the_picture_links_the_lemma_to_the_theorem():
    [picture] = re.findall(r'<svg class="lemmas".*?</svg>', rendered(stored_audit)["report.html"], re.DOTALL)
    assert sorted(Outline(picture).values("href")) == ["#definition_T", "#lemma_1", "#theorem_2"]
    assert picture.count('class="edge"') == 2


def test_the_plot_says_where_the_formula_is_wrong():
    assert "equal, as exact fractions, at all 9 points" in rendered(stored_audit)["report.html"]
    audit = stored_audit()
    plot = replace(audit.paper.plot, formula=audit.paper.plot.formula**2)
    page = render_all(replace(audit, paper=replace(audit.paper, plot=plot)))["report.html"]
    assert "<b>The two differ</b> at n = 2, 3, 4, 5, 6, 7 and 8." in page


def test_an_audit_of_latex_shows_the_source_and_claims_no_theorem():
    forms = rendered(audit_of_latex)
    text = Outline(forms["report.html"]).text
    assert r"\int_0^1 x = \half" in text
    assert r"= \frac{(n+1)(n+3)}{2}" in text
    for form in (text, forms["report.md"], forms["report.tex"]):
        assert "1 of 2 decided claims is wrong as read; 1 more is undecided." in form
        assert "notes.tex:7" in form
        assert "stands" not in form


@pytest.mark.parametrize(
    ("name", "verdict", "finding"),
    [
        ("theorem_2", Verdict.CHECKED, "Theorem 2 is checked, not proved."),
        ("theorem_2", Verdict.REFUTED, "Theorem 2 is refuted as stated."),
        ("theorem_2", Verdict.UNDECIDED, "Theorem 2 is not established."),
        ("lemma_1", Verdict.CHECKED, "Theorem 2 is not established by this run. Its proof uses lemma_1"),
        ("harmonics", Verdict.REFUTED, "Theorem 2 stands."),
    ],
)
def test_the_theorem_stands_only_on_proved_steps(name, verdict, finding):
    audit = with_record(stored_audit(), name, outcome=Outcome(verdict, "a reason"))
    assert phrases.finding(summarise(audit)).startswith(finding)


def test_with_no_theorem_the_finding_names_the_definitions_taken_as_given():
    audit = stored_audit()
    forms = render_all(replace(audit, paper=Paper("No theorem")))
    for form in ("report.html", "report.md", "report.tex"):
        assert "The proofs take the definitions of T and g as given." in forms[form]


def test_the_terminal_tells_of_a_new_fault_once():
    audit = with_record(stored_audit(), "step_3", expected=Verdict.PROVED, erratum=None)
    assert [line for line in summary_lines(audit) if "step_3," in line[0] or "step_3 " in line[0]] == [
        ("Erratum 1: step_3, refuted, and not on record", "bad")
    ]


def test_text_stays_text_in_html():
    page = Outline(rendered(hostile_audit)["report.html"])
    tags = [tag for tag, _ in page.tags]
    assert tags.count("script") == 1
    assert "img" not in tags
    assert not any(key.startswith("on") for _, attributes in page.tags for key in attributes)
    assert page.text.count(HOSTILE) > 50


def test_text_stays_text_in_markdown():
    prose, _, _ = rendered(hostile_audit)["report.md"].partition("~~~bibtex")
    bare = re.sub(r"\\.", "", re.sub(r"``.*?``", "", prose))
    assert not re.search(r"<script|<img|\[link|\*bold|`code|\$x", bare)
    assert HOSTILE in html.unescape(re.sub(r"\\(.)", r"\1", prose))


@pytest.mark.parametrize(
    ("text", "escaped"),
    [("# a\n\n- b", r"\# a - b"), ("1. a", r"1\. a"), ("12) a", r"12\) a"), ("_a_ B_n", r"\_a\_ B_n")],
)
def test_text_starts_no_block_in_markdown(text, escaped):
    assert markdown_text(text) == escaped


def test_unicode_scripts_become_scripts_in_latex():
    assert latex_text("Hₙ₊₁⁽²⁾") == r"H\textsubscript{n+1}\textsuperscript{(2)}"


@needs_pdflatex
@pytest.mark.parametrize("make", [stored_audit, audit_of_latex, empty_audit])
def test_the_latex_fits_a_page(make, tmp_path):
    log = compiled(rendered(make)["report.tex"], tmp_path)
    assert "(1 page" in log
    assert "Overfull" not in log


@needs_pdflatex
def test_text_stays_text_in_latex(tmp_path):
    source = rendered(hostile_audit)["report.tex"]
    assert r"\input" not in source
    assert source.count(r"\end{document}") == 1
    characters = [chr(code) for each in (range(33, 127), *TYPESET_RANGES) for code in each]
    printable = " ".join(each for each in characters if unicodedata.category(each) != "Cn")
    compiled(source.replace(r"\endgroup", latex_text(printable) + r"\endgroup"), tmp_path)
