"""Definitions define something, and only the kernel makes theorems."""

import ast
from dataclasses import replace
from pathlib import Path

import pytest
from certificates import ALGEBRA, claim, sequence, use

from proofs import kernel
from proofs.kernel import Rejected, Theorem, check, check_definitions


@pytest.mark.parametrize(
    ("why", "head", "domain", "cases"),
    [
        ("overlap", "a(n)", "n >= 0", [("n <= 1", "0"), ("n >= 1", "1")]),
        ("do not cover", "a(n)", "n >= 0", [("n = 0", "0"), ("n >= 2", "1")]),
        ("a recurrence", "a(n)", "n >= 0", [("", "a(n) + 1")]),
        ("a recurrence", "a(n)", "n >= 0", [("", "a(n + 1)")]),
        ("a recurrence", "a(n)", "n", [("", "a(n - 1)^2 + 1")]),
        ("a recurrence", "a(n)", "n >= 0", [("", "1 + Sum(a(k), (k, 0, n))")]),
        ("a needs", "a(n)", "n >= 0", [("", "a(n - 1)")]),
        ("division", "a(n)", "n >= 0", [("", "1/n")]),
        ("not declared", "a(n)", "n >= 0", [("", "x")]),
        ("unknown", "a(n)", "n >= 0", [("", "b(n)")]),
        ("polynomial", "a(n, z)", "n >= 0", [("", "1/(1 - z)")]),
    ],
)
def test_a_faulty_definition_is_refused(why, head, domain, cases):
    with pytest.raises(Rejected, match=why):
        check_definitions([sequence(head, domain, *cases)])


def test_a_sound_definition_is_accepted_once():
    full_history = sequence("a(n)", "n >= 0", ("", "1 + Sum(a(k), (k, 0, n - 1))"))
    assert check_definitions([full_history]) == {"a": full_history}
    with pytest.raises(Rejected, match="twice"):
        check_definitions([full_history, full_history])


def test_a_lemma_about_another_sequence_of_the_same_name_is_no_use():
    one, two = (sequence("a(n)", "n", ("", value)) for value in "12")
    lemma = check(claim("a(n) = 1", "n", [one]), [use(["definition", "a", 0], n="n"), ALGEBRA], {})
    proof = [use(["lemma", "it"], n="n"), ALGEBRA]
    assert check(claim("a(n) = 1", "n", [one]), proof, {"it": lemma}).uses == ("it",)
    for other in (two, sequence("a(n)", "n")):
        with pytest.raises(Rejected, match="no fact"):
            check(claim("a(n) = 1", "n", [other]), proof, {"it": lemma})


def test_a_claim_does_not_borrow_a_sequence_from_a_lemma():
    one = sequence("a(n)", "n", ("", "1"))
    lemma = check(claim("a(0) = 1", "", [one]), [use(["definition", "a", 0], n="0"), ALGEBRA], {})
    with pytest.raises(Rejected, match="not among the sequences"):
        check(claim("a(0) = 1"), [use(["lemma", "it"]), ALGEBRA], {"it": lemma})


@pytest.mark.parametrize(
    "text",
    [
        "1/(n - (10^64)^64*(10^64)^64) = 0",
        "floor(n/((10^64)^64*(10^64)^64)) = 0",
        f"{'floor(' * 25}n{'/2)' * 25} = 0",
        f"1/(1 + {'(' * 40}2{'^n)' * 40}) = 0",
        "(n + a + b + c + 1000)! = 0",
        "(n + a + b + c)^5000 = 0",
    ],
    ids=range(6),
)
def test_a_huge_expression_is_refused_and_nothing_worse(text):
    with pytest.raises(Rejected):
        check(claim(text, "n >= 2, a >= 0, b >= 0, c >= 0"), [ALGEBRA], {})


def test_a_theorem_cannot_be_made_or_altered_outside_the_kernel():
    false = claim("1 = 2")
    with pytest.raises(TypeError):
        Theorem(false, (), (), object())
    with pytest.raises((TypeError, ValueError)):
        replace(check(claim("1 = 1"), [ALGEBRA], {}), claim=false)
    with pytest.raises(Rejected, match="not a theorem"):
        check(false, [use(["lemma", "it"]), ALGEBRA], {"it": false})


def test_the_kernel_imports_only_claims():
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(kernel.__file__).parent.glob("*.py"))
    modules = {node.module for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    own = {".".join(name.split(".")[:2]) for name in modules if name.startswith(("proofs", "sympy"))}
    assert own == {"proofs.claims", "proofs.kernel", "proofs.runtime"}
