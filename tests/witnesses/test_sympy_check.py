"""What SymPy makes of a verdict, that it can stop a false one, and the process that it runs in."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from certificates import ALGEBRA, claim, sequence

from proofs import engine
from proofs.claims.verdict import Counterexample, Coverage, InternalError, Outcome, Verdict
from proofs.kernel.normal import Normaliser
from proofs.runtime.deadline import time_limit
from proofs.suite.runner import Runner
from proofs.suite.statements import identity
from proofs.suite.watch import Watcher
from proofs.witnesses import exact, symbolic
from proofs.witnesses.symbolic import client

HANOI = sequence("h(n)", "n >= 0", ("n = 0", "0"), ("n >= 1", "2*h(n - 1) + 1"))
POWERS = sequence("g(n, z)", "n >= 0", ("", "Sum(z^k, (k, 0, n))"))
GAUSS = claim("Sum(k, (k, 1, n)) = n*(n + 1)/2", "n >= 0")


def witnessed(*stated, **options):
    stated = claim(*stated, **options)
    return engine.with_sympy(stated, engine.decide(stated, upto=20)[0])


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("(n + 1)*H(n + 1) - 1 = (n + 1)*H(n)", "n >= 0"),
        ("Sum(k^3, (k, 1, n)) = (n*(n + 1)/2)^2", "n >= 0"),
        ("Sum(1/(k*(n + 1 - k)), (k, 1, n)) = 2*H(n)/(n + 1)", "n >= 0"),
        ("Sum(1/(k + 1)^2, (k, 1, n)) = H(n + 1, 2) - 1", "n >= 0"),
        ("Sum(1/(4*k^2 - 1), (k, 1, n)) = n/(2*n + 1)", "n >= 0"),
        ("Sum(x^k, (k, 0, n)) = (1 - x^(n + 1))/(1 - x)", "n >= 0"),
        ("Sum(k*k!, (k, 1, n)) = (n + 1)! - 1", "n >= 0"),
        ("Sum(C(n, k), (k, 0, n)) = 2^n", "n >= 0"),
        ("Sum(j, (j, 1, k), (k, 1, n)) = n*(n + 1)*(n + 2)/6", "n >= 0"),
        ("Sum(k, (k, 3, n)) = 0", "n <= 2"),
    ],
)
def test_sympy_settles_alone_what_it_is_good_at(text, domain):
    assert symbolic.check_proof(claim(text, domain), [], {}).check == "direct"


def test_its_convention_for_reversed_limits_settles_nothing():
    # By SymPy's convention this holds for all n. It fails below -20, where no point is tried.
    text = "Sum(1, (k, -19, n)) = n + 20"
    assert symbolic.check_proof(claim(text, "n >= -20"), [], {}).check == "direct"
    assert symbolic.check_proof(claim(text, "n"), [], {}).check == "inconclusive"


def test_other_steps_are_confirmed_by_their_proof():
    outcome = witnessed("Sum(H(k), (k, 1, n)) = (n + 1)*H(n) - n", "n >= 0")
    assert (outcome.verdict, outcome.sympy, outcome.sympy_reason) == ("proved", "confirmed", None)


def test_a_pole_at_the_edge_of_the_domain_does_not_cancel():
    with pytest.raises(InternalError, match="at n = 0, where its sides are undefined and 1"):
        symbolic.check_proof(claim("n/n = 1", "n >= 0"), [ALGEBRA], {})


def test_a_step_that_is_only_checked_is_not_put_to_sympy():
    outcome = witnessed("Sum(floor((n + k)/m), (k, 0, m - 1)) = n", "m >= 1, n >= 0")
    assert (outcome.verdict, outcome.sympy) == ("checked", None)


@pytest.mark.parametrize(
    "stated",
    [
        ("Sum(k, (k, 3, n)) = n*(n + 1)/2 - 3", "n >= 0"),
        ("0*(1/(1/(n - 2))) = 0", "n >= 0"),
        ("0*catalan(n) = 0", "n <= -2"),
        ("rf(x, n) = ff(x, n) + Mod(n, -3)", "n >= 0"),
        ("h(n) = 2^n - 1 + C(n, 900)", "n >= 0", [HANOI]),
        ("g'(n, x) = n*x", "n >= 0", [POWERS]),
    ],
)
def test_a_counterexample_is_evaluated(stated):
    outcome = witnessed(*stated)
    assert (outcome.verdict, outcome.sympy) == ("refuted", "confirmed")


@pytest.mark.parametrize(
    ("example", "objection"),
    [
        (Counterexample({"n": 3}, "6", "7"), "the sides 6 and 7, and SymPy finds 6 and 6"),
        (Counterexample({"n": 3}, "6", "6"), "SymPy finds 6 and 6"),
        (Counterexample({"n": -3}, "0", "3"), "says nothing at n = -3"),
    ],
)
def test_a_false_accusation_is_an_internal_error(example, objection):
    with pytest.raises(InternalError, match=objection):
        engine.with_sympy(GAUSS, Outcome(Verdict.REFUTED, "the sides differ", example))


def test_a_counterexample_that_costs_too_much_keeps_its_verdict():
    far = Outcome(Verdict.REFUTED, "the sides differ", Counterexample({"n": 10**7}, "1", "2"))
    outcome = engine.with_sympy(GAUSS, far)
    assert outcome == replace(far, sympy="inconclusive", sympy_reason="the values need too much arithmetic")


@pytest.fixture
def unsound(monkeypatch):
    """The kernel takes H(n + 1) for H(n) + 2/(n + 1), and the exact check is off."""
    sound = Normaliser._harmonic

    def doubled(self, count, order):
        base = sound(self, count - count.constant, order)
        return base + (sound(self, count, order) - base) * self.ring.rational(count * 0 + Fraction(2))

    monkeypatch.setattr(Normaliser, "_harmonic", doubled)
    monkeypatch.setattr(exact, "check", lambda *_: exact.Result(None, Coverage({"n": (0, 0)}, 1)))


@pytest.mark.parametrize(
    "text", ["H(n + 1) = H(n) + 2/(n + 1)", "Sum(H(k + 1) - H(k), (k, 0, n)) = Sum(2/(k + 1), (k, 0, n))"]
)
def test_sympy_stops_a_proof_from_a_wrong_recurrence_in_the_kernel(unsound, text):
    with Watcher().watching():
        step = identity(text, domain="n >= 0")
        assert Runner(sympy=False).record(step).outcome.verdict == "proved"
        with pytest.raises(InternalError, match=r"rewrite .* false: at n = 0.* left side, .* right side, "):
            Runner().record(step)


def test_a_step_on_which_time_runs_out_keeps_its_verdict_and_the_next_is_checked():
    hard = claim(
        "(a + b + c + d + e + 1)^60*(a - b) = (a + b + c + d + e + 1)^60*a - (a + b + c + d + e + 1)^60*b"
    )
    proved = Outcome(Verdict.PROVED, "", certificate=[ALGEBRA])
    outcome = engine.with_sympy(hard, proved, timeout=0.5)
    assert outcome == replace(proved, sympy="inconclusive", sympy_reason="time ran out", timed_out=True)
    assert symbolic.check_proof(GAUSS, [], {}).check == "direct"


def test_no_time_is_not_taken_for_no_limit():
    with time_limit(0):
        assert symbolic.check_proof(GAUSS, [], {}) == ("inconclusive", "time ran out", True)


def test_a_process_that_dies_costs_no_verdict(monkeypatch):
    monkeypatch.setattr(client, "_SERVER", client._Server())
    monkeypatch.setattr(client, "_START", "raise SystemExit(3)")
    assert symbolic.check_proof(GAUSS, [], {}) == ("inconclusive", "its process failed", False)


def test_its_process_loads_neither_flint_nor_the_other_checks_nor_a_file_of_the_user(tmp_path):
    (tmp_path / "sympy.py").write_text("raise SystemExit")
    report = (
        "import os, pathlib, sys; leave = os._exit; "
        "names = lambda: ' '.join(filter(sys.modules.get, list(sys.modules))); "
        "os._exit = lambda status: (pathlib.Path('modules').write_text(names()), leave(status)); "
    )
    script = (
        "import sys; sys.path.insert(0, sys.argv[1]); from proofs.notation.text.parser import parse_claim; "
        "from proofs.witnesses.symbolic import client; "
        f"client._START = {report!r} + client._START; "
        "print(client.check_proof(parse_claim('Sum(k, (k, 0, n)) = n*(n + 1)/2', 'n >= 0'), [], {}).check); "
        "client._SERVER._process.communicate()"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", script, tmp_path], cwd=tmp_path, text=True, timeout=120
    )
    loaded = Path(tmp_path, "modules").read_text().split()
    assert (output.strip(), "sympy.concrete.summations" in loaded) == ("direct", True)
    assert [
        name
        for name in loaded
        if name.startswith(("flint", "proofs.kernel", "proofs.witnesses.exact", "proofs.search"))
    ] == []
