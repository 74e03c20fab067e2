"""SymPy alone follows a certificate, and objects to each rule whose identity or side condition is false."""

import pytest
from certificates import ALGEBRA, VACUOUS, cases, claim, e, induction, put, sequence, split, termwise, use
from methods import METHODS, stated
from report.support import stored_audit

from proofs import engine
from proofs.claims.codec import claim_to_data
from proofs.witnesses.symbolic.errors import CannotTell, Disagreement
from proofs.witnesses.symbolic.replay import confirm

A = sequence("a(n)", "n")
B = sequence("b(n, k)", "n, k")
G = sequence("g(n, z)", "n >= 0", ("", "z^n"))
T = sequence("T(n)", "n >= 0", ("n = 0", "5"), ("n >= 1", "n"))
LEMMAS = {
    "zero": claim("0^n = 0", "n >= 1"),
    "apart": claim("0^(n^2) = 0", "n != 0"),
    "if": claim("2*a(n) = 2*n", "n", [A], ["a(n) = n"]),
}
SUM = "Sum(a(k), (k, 1, n))"
ONES = "Sum(1, (k, 1, n))"
NESTED = "Sum(a(k)*Sum(b(k, j), (j, 1, k)), (k, 1, n))"
TWOS = "Product(2, (k, 1, n))"


def follows(text, domain, *proof, assuming=()):
    confirm(claim(text, domain, [A, B, G, T], assuming), list(proof), LEMMAS)
    return True


def rule(name, total, **details):
    return {"rule": name, "sum": e(total), **details}


def exchange(first):
    return rule("exchange", NESTED, indices=["k", "j"], outer=[1, "n"], inner=[e(first), "n"])


def swapped(first):
    return f"{NESTED} = Sum(Sum(a(k)*b(k, j), (k, {first}, n)), (j, 1, n))"


def quotient(partial):
    return rule("quotient", TWOS, index="k", partial=e(partial), proof=[ALGEBRA]), ALGEBRA


def residues(count):
    return {"rule": "residues", "variable": "n", "proofs": [[ALGEBRA]] * count}


def auxiliary(domain):
    return use(["auxiliary", claim_to_data(claim("0^m = 0", domain)), [ALGEBRA]], m="n"), ALGEBRA


def counting(back):
    step = [split(ONES, "n - 1"), use(["hypothesis"], n=back), ALGEBRA]
    return induction("n"), cases("n - 1", step, [put("n", "0"), ALGEBRA])


def differentiated():
    return use(["definition", "g", 0], more={"differentiate": ["z"]}, n="n", z="z"), ALGEBRA


def premised(*proof):
    return use(["lemma", "if"], more={"premises": [list(proof)]}, n="n"), ALGEBRA


REFLECT = rule("reindex", SUM, offset="n", reflect=True), ALGEBRA
PEEL = split(SUM, "n - 1"), ALGEBRA
PEELED = f"{SUM} = Sum(a(k), (k, 1, n - 1)) + a(n)"
REWRITE = {"rule": "rewrite", "old": e(ONES), "new": 0, "proof": [ALGEBRA]}, ALGEBRA
BLOCKS = rule("blocks", "Sum(a(k), (k, 1, 2*n))", size=2), ALGEBRA
IN_BLOCKS = "Sum(a(k), (k, 1, 2*n)) = Sum(a(2*k + {}) + a(2*k + 2), (k, 0, n - 1))"

#: A use of a rule that is right, one that is wrong, and what SymPy says of that.
PAIRS = {
    "harmonic numbers": (
        ("H(n + 2, 2) - H(n, 2) = 1/(n + 1)^2 + 1/(n + 2)^2", "n >= 0", ALGEBRA),
        ("H(n + 1) - H(n) = 1/n", "n >= 1", ALGEBRA),
        r"at n = 1 its left side, .*harmonic\(n \+ 1\), is 1/2, and its right side, 1/n, is 1",
    ),
    "a negative top": (
        ("C(n, k) = (-1)^k*C(k - n - 1, k)", "n <= -1, k >= 0", ALGEBRA),
        ("C(n, k) = C(n, n - k)", "n <= -1, k >= 0", ALGEBRA),
        "is false",
    ),
    "signs": (("(-1)^(2*n) = 1", "n", ALGEBRA), ("(-1)^(n*(n + 1)) = (-1)^n", "n", ALGEBRA), "is false"),
    "Fibonacci numbers": (
        ("fibonacci(n + 2) = fibonacci(n + 1) + fibonacci(n)", "n", ALGEBRA),
        ("lucas(n) = fibonacci(n + 2) - fibonacci(n - 1)", "n", ALGEBRA),
        "is false",
    ),
    "powers of a function": (
        ("fibonacci(n)^(j - 1)*fibonacci(n)^k*fibonacci(n) = fibonacci(n)^(j + k)", "n, j, k >= 1", ALGEBRA),
        ("fibonacci(n)^j*fibonacci(n)^k = fibonacci(n)^(j*k)", "n, j, k >= 3", ALGEBRA),
        "is false",
    ),
    "powers of 0": (("0^(-n) = 0", "n <= -1", ALGEBRA), ("0^(-n) = 0", "n <= 0", ALGEBRA), "at n = 0"),
    "vacuous": (("1 = 2", "3*n >= 1, 3*n <= 2", VACUOUS), ("1 = 2", "3*n >= 1, 3*n <= 3", VACUOUS), "n = 1"),
    "cases": (
        ("n*0^n = 0", "n >= 0", cases("n - 1", [ALGEBRA], [put("n", "0"), ALGEBRA])),
        ("0^n = 0", "n >= 0", cases("n - 1", [ALGEBRA], [put("n", "0"), ALGEBRA])),
        "is false",
    ),
    "residues": (
        ("floor(n/2) + ceiling(n/2) = n", "n", residues(2)),
        ("floor(n/2) = n/2", "n", residues(2)),
        "is false",
    ),
    "substitute": (
        ("n = 3", "3 <= n <= 3", put("n", "3"), ALGEBRA),
        ("n = 3", "3 <= n <= 4", put("n", "3"), ALGEBRA),
        "a substitution .* n = 4",
    ),
    "a lemma": (
        ("0^m = 0", "m >= 1", use(["lemma", "zero"], n="m"), ALGEBRA),
        ("0^m = 0", "m >= 0", use(["lemma", "zero"], n="m"), ALGEBRA),
        "using a fact .* m = 0",
    ),
    "a lemma with an exception": (
        ("0^(m^2) = 0", "m != 0", use(["lemma", "apart"], n="m"), ALGEBRA),
        ("0^(m^2) = 0", "m != 1", use(["lemma", "apart"], n="m"), ALGEBRA),
        "m != 0",
    ),
    "a definition": (
        ("T(n) = n", "n >= 1", use(["definition", "T", 1], n="n"), ALGEBRA),
        ("T(n) = n", "n >= 0", use(["definition", "T", 1], n="n"), ALGEBRA),
        "using a fact",
    ),
    "a derivative": (
        ("g'(n, z) = n*z^(n - 1)", "n >= 0", *differentiated()),
        ("g'(n, z) = n*z^n", "n >= 0", *differentiated()),
        "is false",
    ),
    "an auxiliary claim": (
        ("0^n = 0", "n >= 1", *auxiliary("m >= 1")),
        ("0^n = 0", "n >= 1", *auxiliary("m >= 0")),
        "at m = 0",
    ),
    "rewrite": ((f"{ONES} = 0", "n <= 0", *REWRITE), (f"{ONES} = 0", "n <= 1", *REWRITE), "at n = 1"),
    "induction": (
        (f"{ONES} = n", "n >= 0", *counting("n - 1")),
        (f"{ONES} = n + 1", "n >= 0", *counting("n - 1")),
        "is false",
    ),
    "a smaller measure": (
        (f"{ONES} = n", "n >= 0", *counting("n - 1")),
        ("1 = 2", "n >= 0", induction("n"), use(["hypothesis"], n="n"), ALGEBRA),
        "the induction hypothesis",
    ),
    "a least measure": (
        (f"{ONES} = n", "n >= 0", *counting("n - 1")),
        ("1 = 2", "n", induction("n"), use(["hypothesis"], n="n - 1"), ALGEBRA),
        "induction needs",
    ),
    "split": ((PEELED, "n >= 1", *PEEL), (PEELED, "n >= 0", *PEEL), "splitting a sum .* n = 0"),
    "reindex": (
        (f"{SUM} = Sum(a(n - k), (k, 0, n - 1))", "n", *REFLECT),
        (f"{SUM} = Sum(a(n - k), (k, 1, n))", "n", *REFLECT),
        "is false",
    ),
    "blocks": (
        (IN_BLOCKS.format(1), "n >= 0", *BLOCKS),
        (IN_BLOCKS.format(0), "n >= 0", *BLOCKS),
        "is false",
    ),
    "exchange, with a pair lost": (
        (swapped("j"), "n >= 0", exchange("j"), ALGEBRA),
        (swapped("j + 1"), "n >= 0", exchange("j + 1"), ALGEBRA),
        "exchanging",
    ),
    "exchange, with a pair gained": (
        (swapped("j"), "n >= 0", exchange("j"), ALGEBRA),
        (swapped("1"), "n >= 0", exchange("1"), ALGEBRA),
        "exchanging",
    ),
    "an antidifference": (
        (f"{ONES} = n", "n >= 0", termwise(ONES, antidifference="k"), ALGEBRA),
        (f"{ONES} = 2*n", "n >= 0", termwise(ONES, antidifference="2*k"), ALGEBRA),
        "left side, 1, is 1, and its right side, 2, is 2",
    ),
    "reversed limits": (
        (f"{ONES} = n", "n >= 0", termwise(ONES, antidifference="k"), ALGEBRA),
        (f"{ONES} = n", "n >= -1", termwise(ONES, antidifference="k"), ALGEBRA),
        "telescoping .* n = -1",
    ),
    "quotient": (
        (f"{TWOS} = 2^n", "n >= 0", *quotient("2^k")),
        (f"{TWOS} = 3^n", "n >= 0", *quotient("3^k")),
        "is false",
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_rule_is_confirmed_and_its_misuse_is_shown_false(name):
    right, wrong, objection = PAIRS[name]
    assert follows(*right)
    with pytest.raises(Disagreement, match=objection):
        follows(*wrong)


def test_the_assumptions_of_a_lemma_are_proved():
    assert follows("2*a(n) = 2*n", "n", *premised(use(["assumption", 0]), ALGEBRA), assuming=["a(n) = n"])
    with pytest.raises(Disagreement):
        follows("2*a(n) = 2*n", "n", *premised(ALGEBRA))


@pytest.mark.parametrize(
    ("text", "domain", "proof"),
    [
        # True, but not by algebra: that is no reason to object.
        (f"{ONES} = n", "n >= 0", [ALGEBRA]),
        ("T(n) = n", "n >= 1", [ALGEBRA]),
        # False only far from the points that are tried.
        ("C(n, 70) = 0", "n >= 0", [ALGEBRA]),
        ("Sum(a(k), (k, 1, n)) = 0", "n", [rule("blocks", SUM, size=2), ALGEBRA]),
        ("Sum(k*a(k), (k, 1, n)) = 0", "n", [termwise("Sum(k*a(k), (k, 1, n))", [("k", "a(k)")]), ALGEBRA]),
        ("1 = 2", "", [cases("-1/2", [VACUOUS], [VACUOUS])]),
        ("n = n", "n", [{"rule": "trust"}]),
    ],
)
def test_what_it_can_neither_show_nor_disprove_is_left_open(text, domain, proof):
    with pytest.raises(CannotTell):
        follows(text, domain, *proof)


def test_a_point_at_which_an_assumption_fails_is_no_objection():
    with pytest.raises(CannotTell):
        follows("a(n) = n", "n", ALGEBRA, assuming=["a(n) = n"])


@pytest.mark.parametrize("method", METHODS)
def test_the_proof_of_each_method_of_the_search_is_confirmed(method):
    true = stated(*METHODS[method])
    assert confirm(true, engine.prove(true, {})[1], {}) is None


def test_the_stored_certificates_are_confirmed():
    claims = {record.id: record.claim for record in stored_audit().records if record.claim}
    proved = [record for record in stored_audit().records if record.outcome.certificate]
    assert [confirm(each.claim, each.outcome.certificate, claims) for each in proved] == [None] * len(proved)
