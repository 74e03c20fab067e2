"""Which mutants a claim has."""

from proofs.mutation import Kind, choose, mutants
from proofs.notation.text.parser import parse_claim

CLAIM = parse_claim("Sum(3*H(k), (k, 1, n)) = n - 2", "n >= 1")


def claims(kind):
    return {each.claim for each in mutants(CLAIM) if each.kind == kind}


def with_left(*sides):
    return {parse_claim(f"{side} = n - 2", "n >= 1") for side in sides}


def test_limits_move_by_one():
    limits = ["0, n", "2, n", "1, n + 1", "1, n - 1"]
    assert claims(Kind.LIMIT) == with_left(*(f"Sum(3*H(k), (k, {each}))" for each in limits))


def test_indices_move_by_one():
    assert claims(Kind.INDEX) == with_left("Sum(3*H(k + 1), (k, 1, n))", "Sum(3*H(k - 1), (k, 1, n))")


def test_each_term_changes_sign():
    changes = [each.change for each in mutants(CLAIM) if each.kind == Kind.SIGN]
    assert changes[1:] == ["n → -n on the right", "-2 → 2 on the right"]
    assert len(changes) == 3


def test_a_coefficient_changes_whether_or_not_it_is_written():
    changes = {each.change for each in mutants(CLAIM) if each.kind == Kind.COEFFICIENT}
    assert {"3 → 4 on the left", "n → 2*n on the right", "2 → 3 on the right"} <= changes


def test_each_inequality_of_the_domain_is_loosened():
    changes = [
        each.change for each in mutants(parse_claim("k = n", "k >= 1, k < n")) if each.kind == Kind.DOMAIN
    ]
    assert changes == ["k >= 1 → k >= 0", "k < n → k < n + 1"]


def test_mutants_are_distinct_and_none_is_the_claim():
    found = [each.claim for each in mutants(CLAIM)]
    assert len({CLAIM, *found}) == len(found) + 1


def test_a_choice_has_each_kind_and_follows_its_seed():
    assert [each.kind for each in choose(CLAIM, 1, "a")] == list(Kind)
    assert choose(CLAIM, 1, "a") == choose(CLAIM, 1, "a") != choose(CLAIM, 1, "b")
    assert set(choose(CLAIM, 99, "a")) == set(mutants(CLAIM))
