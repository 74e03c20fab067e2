"""How the kernel and the exact check together give a verdict."""

import pytest
from certificates import claim, sequence

from proofs import engine
from proofs.claims.verdict import Counterexample, Coverage, InternalError, Verdict
from proofs.witnesses import exact

TRIANGLE = "Sum(k, (k, 1, n)) = n*(n + 1)/2"
UNPROVABLE = "Sum(floor((n + k)/m), (k, 0, m - 1)) = n", "m >= 1, n >= 0"


def test_proved_needs_a_certificate_and_states_its_range():
    outcome, theorem = engine.decide(claim(TRIANGLE, "n >= 0"), upto=50)
    assert (outcome.verdict, outcome.coverage.ranges) == (Verdict.PROVED, {"n": (0, 50)})
    assert outcome.certificate and theorem.claim == claim(TRIANGLE, "n >= 0")


def test_a_claim_without_a_proof_is_only_checked():
    outcome, theorem = engine.decide(claim(*UNPROVABLE), upto=12)
    assert (outcome.verdict, outcome.certificate, theorem) == (Verdict.CHECKED, None, None)
    assert "no proof was found" in outcome.reason


def test_a_proof_without_an_exact_check_does_not_count():
    outcome, theorem = engine.decide(claim("1 = 2", "n >= 1, n <= 0"))
    assert (outcome.verdict, theorem) == (Verdict.UNDECIDED, None)


def test_a_disagreement_is_an_internal_error(monkeypatch):
    wrong = exact.Result(Counterexample({"n": 3}, "6", "7"), Coverage({}, 0))
    monkeypatch.setattr(exact, "check", lambda claim, upto: wrong)
    with pytest.raises(InternalError, match="kernel accepted"):
        engine.decide(claim(TRIANGLE, "n >= 0"))


def test_an_assumption_cannot_constrain_an_indeterminate():
    # False at n = 1, x = -1.
    assert engine.decide(claim("n*x = n", "n >= 0", assuming=["n*x^2 = n"]))[0].verdict == Verdict.UNDECIDED
    geometric = "Sum(x^k, (k, 0, n - 1)) = (1 - x^n)/(1 - x)"
    step = claim("Sum(x^k, (k, 0, n)) = (1 - x^n)/(1 - x) + x^n", "n >= 0", assuming=[geometric])
    assert engine.decide(step, upto=20)[0].verdict == Verdict.PROVED


def test_an_arbitrary_sequence_is_never_accused():
    outcome, _ = engine.decide(claim("a(n + 1) = a(n)", "n >= 0", [sequence("a(n)", "n")]))
    assert (outcome.verdict, outcome.counterexample) == (Verdict.UNDECIDED, None)


@pytest.mark.parametrize("last", ["n", "Min(n, 7)"])
def test_excluded_values_are_listed(last):
    outcome, _ = engine.decide(
        claim(f"(1 - x)*Sum(x^k, (k, 0, {last}))/(1 - x) = Sum(x^k, (k, 0, {last}))", "n >= 0"), upto=20
    )
    assert outcome.excluded == ("x ≠ 1",)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (f"{TRIANGLE} + C(n, 250)", 250),
        (f"{TRIANGLE} + floor(n/1500)", 1500),
        ("(n^2 - 10^9*n)/(n - 10^9) = n", 10**9),
    ],
)
def test_a_failure_beyond_n_is_found_where_the_algebra_points(text, first):
    example = engine.decide(claim(text, "n >= 0"))[0].counterexample
    assert (example.point, example.smallest) == ({"n": first}, True)


def test_a_refutation_is_explained():
    def explained(text, domain):
        return engine.explain(claim(text, domain), engine.decide(claim(text, domain))[0])

    assert explained(f"{TRIANGLE} - 3", "n >= 0").difference == "3"
    assert explained(f"{TRIANGLE} - 3", "n >= 0").holds_for is None
    assert explained("Sum(k, (k, 5, n)) = n*(n + 1)/2 - 10", "n >= 0").holds_for == "n >= 4"


def test_a_time_out_leaves_the_verdict_reached(monkeypatch):
    def slow(*arguments):
        raise engine.OutOfTime

    monkeypatch.setattr(engine, "prove", slow)
    seen = []
    outcome, _ = engine.decide(claim(TRIANGLE, "n >= 0"), interim=seen.append)
    assert (outcome.verdict, outcome.timed_out, seen) == (Verdict.CHECKED, True, [outcome])
