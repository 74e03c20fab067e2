import re
from pathlib import Path

import pytest

from proofs.documents.audit import audit_source
from proofs.documents.context.declarations import read_declarations
from proofs.notation.text.printer import domain_text
from proofs.runtime.files import Unreadable

ROOT = Path(__file__).parents[2]
KINDS = ("latex", "text", "toml")
HANOI = '[sequences."T(n)"]\ninitial = { 0 = 0 }\nvalue = "2*T(n-1) + 1"\n'


def test_a_declared_recurrence_settles_its_steps(verdicts):
    text = r"\[ T(n) = 2^n - 1 \qquad T_{n+1} = 2^n + 1 \]"
    assert verdicts(text) == ["undecided", "undecided"]
    assert verdicts(text, defs=HANOI) == ["proved", "refuted"]


def test_a_sequence_in_latex_under_the_notation_of_the_paper(verdicts):
    defs = "[sequences.\"M(n)\"]\nwritten = 'E[X_n]'\nvalue = '\\frac{n}{2} + H_n'"
    assert verdicts(r"\[ 2\mathbb{E}[X_{n}] - 2H_n = n \]", defs=defs) == ["proved"]


def test_a_sequence_without_a_value_is_arbitrary(verdicts):
    text = r"\[ \sum_{k=1}^n H_k = n \]"
    assert (verdicts(text), verdicts(text, defs='[sequences."H(n)"]')) == (["refuted"], ["undecided"])


def test_declared_macros_take_the_place_of_the_authors(verdicts):
    text = r"\newcommand{\tri}[1]{\mathcal{T}} \[ \sum_{k=1}^n k = \tri{n} \]"
    assert verdicts(text, defs="[macros]\ntri = '\\binom{#1+1}{2}'") == ["proved"]


def test_domains_and_passages(audit):
    text = "\\[ n + n = 2n \\]\n\\[ 3n = 2n + n \\]\n\\[ x^2 = 2x \\]\n\\[ 2 + 2 = 5 \\]"
    passages = [("2", 'for = "n >= 7"'), ('"3-3"', "identity = true"), ("4", "identity = false")]
    defs = 'for = "n >= 4"\n' + "".join(f"[[passages]]\nlines = {at}\n{what}\n" for at, what in passages)
    records = audit(text, defs=defs)
    assert [domain_text(record.claim.domain) for record in records[:2]] == ["n >= 4", "n >= 7"]
    assert [record.outcome.verdict for record in records[2:]] == ["refuted", "no-claim"]


def test_a_lemma_is_proved_before_it_is_used(read):
    lemmas = [("closed", "T(n) = 2^n - 1"), ("wrong", "T(n) = n")]
    defs = HANOI + "".join(f'[lemmas.{name}]\nclaim = "{claim}"\nfor = "n >= 0"\n' for name, claim in lemmas)
    source = read(r"\[ T(n) + 1 = 2^n \qquad T(n+1) = n + 1 + 0 \]", defs=defs)
    records = audit_source(source, 12, 120, processes=1)
    assert [str(each.outcome.verdict) for each in records] == ["definition", *["proved", "refuted"] * 2]
    assert records[3].uses == ("lemma_closed",)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no format"),
        ("format = 2", "format 2"),
        ("format = 1\n[sequence]", "did you mean sequences"),
        ("format = 1\nfor = 3", "for should be text"),
        ('format = 1\n[macros]\nx = "\\sum"', "single quotes"),
        ('format = 1\n[macros]\nx = "\\frac12"', "single quotes"),
        ("format = 1\n[sequences.T]", "distinct parameters"),
        ('format = 1\n[sequences."T\\u00b2(n)"]\nvalue = 1', "expected a name"),
        ('format = 1\n[sequences."T(n)"]\nvalue = 0.5', "whole number"),
        ('format = 1\n[sequences."T(n)"]\nvalue = "n + m"', "mentions m"),
        ('format = 1\n[sequences."T(n)"]\nvalue = "n +"', r"in the sequence T\(n\)"),
        ('format = 1\n[sequences."T(n)"]\nvalue = "T(n+1)"', "definition of T"),
        ('format = 1\n[sequences."T(n)"]\nvalue = "U_n"', "not declared"),
        ('format = 1\n[sequences."T(n)"]\nwritten = "a_k"', "one term"),
        ('format = 1\n[lemmas.a]\nclaim = "1 = 1"\nby = ["b"]', "cites 'b'"),
        ('format = 1\n[[passages]]\nlines = "9-3"', "in passage 1"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, cause):
    (tmp_path / "defs.toml").write_text(text)
    with pytest.raises(Unreadable, match=cause):
        read_declarations(str(tmp_path / "defs.toml"))


def test_the_example_is_valid():
    declared = read_declarations(str(ROOT / "examples" / "quicksort-variance.toml"))
    assert [each.name for each in declared.notation.sequences] == ["P", "Q", "f", "M", "B", "Var"]


def test_the_manual_shows_what_the_command_says(audit):
    page = (ROOT / "docs" / "latex.md").read_text(encoding="utf-8")
    [document], [output, *_], [defs] = (re.findall(f"```{kind}\n(.*?)```", page, re.S) for kind in KINDS)
    found = [(str(each.place.line), str(each.outcome.verdict)) for each in audit(document)]
    assert found == re.findall(r"(?m)^notes\.tex:(\d+): ([a-z-]+)", output)
    assert audit(document, defs=defs.replace("format = 1", ""))[0].outcome.verdict == "proved"
