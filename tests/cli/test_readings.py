"""What `check` says about a claim that can be read in more than one way."""

import pytest

from proofs.commands.jobs import check_job
from proofs.commands.request import Request


def check(text, domain="n>=1"):
    return check_job(Request(text, domain, 30, 60))


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        (r"1/2n = \frac n2", "1/2*n = n/2"),
        (r"[\frac n2] + [\frac{n+1}2] = n", "floor(n/2) + floor((n + 1)/2) = n"),
        (r"n[\frac{n+1}2] = \frac{n^2+n}2", "n*(n + 1)/2 = (n**2 + n)/2"),
        ("Sum(k*C(n,k),(k,0,n)) = n*2ⁿ⁻¹", "Sum(k*binomial(n, k), (k, 0, n)) = n*2**(n - 1)"),
    ],
)
def test_the_fair_reading_that_holds_is_proved(text, read_as):
    answer = check(text)
    assert (answer.outcome.verdict, answer.claim) == ("proved", read_as)


def test_the_reading_is_told():
    assert "[x] was read as floor(x)" in check(r"[\frac n2] + [\frac{n+1}2] = n").remarks
    assert "not as a particular number: i" in check("(1+i)^(4n) = (-4)^n").remarks[0]


@pytest.mark.parametrize(
    "text",
    [
        r"[\frac n2] + [\frac{n+1}2] + [\frac n2] = \frac{3n}2",
        r"3[\frac n2] + 3[\frac{n+1}2] + 5[\frac n2] = \frac{11n}2",
        r"1/2n + 1/2n = \frac n2 + \frac1{2n}",
        r"\sum_{k=1}^n [\frac k2] = \frac{n(n+1)}4",
        r"\sum_{k=1}^n k + 1 = \frac{n(n+3)}2",
        r"(1+i)^{4n} = (-4)^n",
        r"\varphi^n = F_n \varphi + F_{n-1}",
        "F_2 = F_1 + F_0",
    ],
)
def test_what_holds_only_in_a_strained_or_unknown_sense_is_undecided(text):
    assert check(text).outcome.verdict == "undecided"


def test_a_reading_that_fails_late_gives_way_to_the_next():
    answer = check(r"2[\frac{\binom n9}{\binom n9 + 1}] = 0")
    assert (answer.outcome.verdict, answer.claim[:7]) == ("checked", "2*floor")


@pytest.mark.parametrize(
    "text",
    [
        r"1/2n = \frac n3",
        r"[\frac n2] = n",
        r"\sum_{k=1}^n H(k) = (n+1)H(n)",
        r"\sum_{k=0}^n F_k^2 = F_n F_{n+2}",
        "2ⁿ⁻¹*2ⁿ = 1",
    ],
)
def test_what_is_false_in_every_reading_is_refuted(text):
    assert check(text).outcome.verdict == "refuted"


def test_s_is_not_both_a_number_and_a_sequence():
    assert "another name" in check("S(1) - S(0) + S(n) = S(n) + 1").mistake
