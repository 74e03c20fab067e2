"""The derivative of a function that nobody defined, in the kernel and in the witness."""

import pytest
from certificates import claim, e, expression, sequence

from proofs.kernel import Rejected, check
from proofs.kernel.theories.derivative import derivative
from proofs.witnesses import points

UNKNOWN = sequence("g(n, z)", "n")
BY_ALGEBRA = [
    {"rule": "theories", "proof": {"rule": "restate", "as": e("0"), "then": [{"rule": "sign", "then": []}]}}
]
CHAIN_RULE = "diff(g(n, z^2), z) = 2*z*g'(n, z^2)"


def test_the_chain_rule_holds():
    own = claim(CHAIN_RULE, "n", [UNKNOWN])
    assert check(own, BY_ALGEBRA, {}).claim == own
    assert points.check(own, 3).counterexample is None


@pytest.mark.parametrize(
    "text", ["diff(g(n, z^2), z) = g'(n, z^2)", "diff(g(n, z), z) = g(n, z)", "diff(g(n, z), z) = 0"]
)
def test_a_wrong_derivative_is_rejected_and_refuted(text):
    own = claim(text, "n", [UNKNOWN])
    with pytest.raises(Rejected):
        check(own, BY_ALGEBRA, {})
    assert points.check(own, 3).counterexample is not None


@pytest.mark.parametrize(
    ("function", "text", "why"),
    [
        (sequence("g(n, z)", "n, z"), "diff(g(n, k), k) = g'(n, k)", "integers only"),
        (sequence("g(n, z)", "n", ("", "z^2")), CHAIN_RULE, "another way"),
        (UNKNOWN, "diff(g(k, z), k) = 0", "cannot be differentiated"),
    ],
)
def test_only_an_unknown_function_of_a_real_has_a_derivative(function, text, why):
    with pytest.raises(Rejected, match=why):
        check(claim(text, "n, k", [function]), BY_ALGEBRA, {})


def test_it_is_not_differentiated_to_find_where_it_rises():
    with pytest.raises(Rejected):
        derivative(expression("g(n, z)"), "z")
