"""What `check` says about a claim. The job runs in this process; test_command.py runs real workers."""

import pytest

from proofs import engine
from proofs.claims.verdict import InternalError
from proofs.commands import Status, request
from proofs.commands.answer import to_line, to_paragraph, to_record
from proofs.commands.jobs import check_job, sum_job
from proofs.commands.request import Request
from proofs.runtime.workers import Stopped


def check(text, domain=None, timeout=60):
    return check_job(Request(text, domain, 30, timeout))


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("Sum(harmonic(k),(k,1,n)) = (n+1)*harmonic(n) - n", "n>=1"),
        ("Sum(H(k),(k,1,n)) == (n+1)H(n) − n", "n ≥ 1"),
        ("Sum(k*k!,(k,1,n)) = (n+1)! - 1", "n>=0"),
        ("Sum(1, (j,1,k), (k,1,n)) = (n^2+n)/2", "n>=0"),
        ("m*C(n,k) = m*n!/(k!*(n-k)!)", "0<=k<=n, m>=1"),
        ("Sum(Min(i,j), (i,1,n), (j,1,n)) = n(n+1)(2n+1)/6", "n>=0"),
        ("Sum(a(k+1) - a(k), (k,1,n)) = a(n+1) - a(1)", "n>=0"),
        (r"\sum_{k=1}^n H_k = (n+1)H_n - n", r"$n \ge 1$"),
    ],
)
def test_ways_in(text, domain):
    assert check(text, domain).status == Status.PROVED


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("Sum(k,(k,1,n)) = n(n+1)/2", "n >= 0"),
        ("H(n) = H(n-1) + 1/n", "n >= 1"),
        ("Sum(k,(k,5,n)) = n(n+1)/2 - 10", "n >= 4"),
        ("Sum((-1)^k*C(n,k),(k,0,n)) = 0", "n >= 1"),
        ("C(n,k) = n!/(k!*(n-k)!)", "n >= 0, k >= 0, k <= n"),
    ],
)
def test_the_assumed_domain_is_shown(text, domain):
    answer = check(text)
    assert answer.status == Status.PROVED
    assert f"for integers {domain} (assumed" in to_paragraph(answer)
    assert f"{domain} (assumed)" in to_line(answer)


def test_a_failure_below_an_assumed_domain_is_told():
    assert check("Sum((-1)^k*C(n,k),(k,0,n)) = 0").remarks == (
        "outside this domain, at n = 0, the sides differ",
    )


def test_a_given_domain_is_never_narrowed():
    record = to_record(1, check("Sum((-1)^k*C(n,k),(k,0,n)) = 0", "n>=0"))
    assert (record["verdict"], record["counterexample"]) == ("refuted", {"n": 0})
    assert record["holds_for"] == "n >= 1"


def test_a_refutation_has_both_values_and_their_difference():
    answer = check("Sum(C(n,k)^2,(k,0,n)) = 2*C(2n,n)", "n>=1")
    assert answer.status == Status.WRONG
    assert to_paragraph(answer).splitlines()[2:] == [
        "  the sides differ at n = 1 (the smallest counterexample)",
        "    left:  2",
        "    right: 4",
        "  left - right = -binomial(2*n, n)",
    ]


def test_an_indeterminate_comes_with_its_excluded_values():
    record = to_record(1, check("Sum(x^k,(k,0,n)) = (1 - x^(n+1))/(1 - x)"))
    assert (record["verdict"], record["indeterminates"], record["excluded"]) == ("proved", ["x"], ["x ≠ 1"])


def test_an_unknown_sequence_accuses_nobody():
    answer = check("Sum(F(k),(k,1,n)) = F(n+2) - 1", "n>=1")
    assert answer.status == Status.NOT_PROVED
    assert "write fibonacci(...)" in to_paragraph(answer)


def test_a_stray_index_is_ill_formed():
    answer = check("Sum(k,(k,1,n)) = k")
    assert (answer.label, answer.status) == ("ill-formed", Status.WRONG)


@pytest.mark.parametrize(
    "text",
    ["9**9**9**9 = 1", "Sum(1/k,(k,1,10**12)) = 1", "(10**12)! = 1", "H(10**12) = 1", "rf(x, 10**7) = x"],
)
def test_huge_values_meet_a_stated_limit(text):
    answer = check(text)
    assert answer.label == "undecided"
    assert "limit of" in answer.outcome.reason


@pytest.mark.parametrize("job", [check_job, sum_job])
@pytest.mark.parametrize("timeout", [1e-9, 1e-4, 1e-3, 1e-2])
def test_time_may_run_out_anywhere(job, timeout):
    text = "Sum(H(k)*H(n-k),(k,0,n))" + " = (n+1)*(H(n)^2 - H(n,2)) - 2n*H(n) + 2n" * (job is check_job)
    answer = job(Request(text, None, 30, timeout))
    assert answer.label == "proved" or answer.outcome.timed_out
    assert answer.label in ("undecided", "checked", "proved")


def stopped_in_search(monkeypatch, cause, message):
    """The answer of a job that is stopped just as its search begins."""
    posted = []

    def stop(*_, **__):
        raise InternalError

    monkeypatch.setattr("proofs.runtime.workers._to_parent", type("Pipe", (), {"send": posted.append}))
    monkeypatch.setattr(engine, "prove", stop)
    with pytest.raises(InternalError):
        check("Sum(k,(k,1,n)) = n(n+1)/2", "n>=1")
    return request._salvaged(Stopped(cause, message, posted[-1][1]))


@pytest.mark.parametrize(("cause", "message"), [("time", "time ran out"), ("memory", "memory ran out")])
def test_a_stopped_job_keeps_the_best_verdict_reached(monkeypatch, cause, message):
    answer = stopped_in_search(monkeypatch, cause, message)
    assert (answer.label, answer.outcome.reason) == ("checked", f"no proof was found: {message}")
    assert answer.outcome.coverage.ranges == {"n": (1, 30)}
    assert answer.outcome.timed_out == (cause == "time")


def test_a_fault_of_the_tool_is_no_verdict(monkeypatch):
    answer = stopped_in_search(monkeypatch, "error", "InternalError")
    record = to_record(1, answer)
    assert (answer.status, record["verdict"], record["error"]) == (Status.INTERNAL_ERROR, None, "internal")
