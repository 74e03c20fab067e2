import pytest

from proofs.claims.record import Place
from proofs.documents.comparison import Encoded, Match, compare
from proofs.notation.text.parser import parse_claim

SUM = r"\[ \sum_{k=1}^n k = \frac{n(n+1)}{2} \]"


def encoded(claim, line=1, display=1):
    return Encoded("step", Place(display=display, line=line), parse_claim(claim, "n >= 1"))


@pytest.mark.parametrize(
    ("source", "claim", "match"),
    [
        (SUM, "Sum(k, (k, 1, n)) = n*((n+1)/2)", Match.SAME),
        (SUM, "Sum(k, (k, 1, n)) = (n^2 + n)/2", Match.OTHER_FORM),
        (SUM, "Sum(k, (k, 1, n)) = n*(n-1)/2", Match.OTHER_VALUE),
        (r"\[ 1 + 2 + \dots + n = n \]", "Sum(j, (j, 1, n)) = n", Match.GENERAL_TERM),
        (r"\[ 1 + 2 + \dots + n = n \]", "Sum(j, (j, 2, n)) = n", Match.OTHER_VALUE),
        (r"\[ 2n = 2(n + 0 \]", "2*n = 2*(n + 0)", Match.OTHER_VALUE),
    ],
)
def test_a_pair(read, source, claim, match):
    assert [pair.match for pair in compare([encoded(claim)], read(source))] == [match]


def test_a_step_at_the_wrong_line_is_missed_on_both_sides(read):
    pairs = compare([encoded("Sum(k, (k, 1, n)) = n*(n+1)/2", line=2)], read(SUM))
    assert [(pair.line, pair.match) for pair in pairs] == [(1, Match.NOT_ENCODED), (2, Match.NOT_PRINTED)]
