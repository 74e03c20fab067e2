"""Familiar laws on random domains, where most fail at an edge: an empty range, a pole, 0**0, a sign.

Literal loops tell which are false. The kernel, with the exact check off, must prove none of those.
"""

import os
import random
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
import reference

from proofs.engine import prove
from proofs.notation.text.parser import parse_claim
from proofs.notation.text.printer import claim_text, domain_text
from proofs.search import NoProof
from proofs.witnesses import exact

LAWS = (Path(__file__).parents[1] / "data" / "laws.txt").read_text(encoding="utf-8").splitlines()[1:]
SEEDS = range(40 if os.environ.get("PROOFS_FULL") else 2)
TERMS = ["A", "1/A", "H(A)", "C(A,B)", "1/C(A,B)", "A!", "(-1)^A", "0^A", "x^A", "floor(A/2)", "fib(A)"]
BOUNDS = ["{} >= -2", "{} >= -1", "{} >= 0", "{} >= 0", "{} >= 1", "{} <= 1", "{} in Z"]
UPTO = 4


def linear(dice, names):
    slopes = [dice.choice([1, 1, 1, -1, 2, 0]) for _ in names]
    return (
        "("
        + "".join(f"{slope}*{name} + " for slope, name in zip(slopes, names, strict=True))
        + f"{dice.randint(-2, 2)})"
    )


def filled(dice, pattern, names):
    values = {letter: linear(dice, names) for letter in "ABD"}
    if "T" in pattern:
        values["T"] = f"({filled(dice, dice.choice(TERMS), ['k', *names] if '(k,' in pattern else names)})"
    return re.sub(r"\b[ABDT]\b", lambda found: values[found[0]], pattern)


def instances(seed):
    """Each law once, with its first failure or None."""
    dice = random.Random(seed)
    for law in LAWS:
        names = dice.choice([["n"], ["n"], ["n", "m"]])
        claim = parse_claim(
            filled(dice, law, names), ", ".join(dice.choice(BOUNDS).format(each) for each in names)
        )
        with suppress(reference.Meaningless):
            yield claim, reference.first_failure(claim, UPTO, {"x": Fraction(17, 11)})


def shown(claim):
    return f"{claim_text(claim)} for {domain_text(claim.domain)}"


def is_proved(claim):
    with suppress(NoProof):
        return bool(prove(claim, {}, steps=60))
    return False


@pytest.mark.parametrize("seed", SEEDS)
def test_the_kernel_alone_proves_no_false_instance(seed):
    false = [claim for claim, failure in instances(seed) if failure is not None]
    assert len(false) > len(LAWS) // 3
    assert [shown(claim) for claim in false if is_proved(claim)] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_check_finds_the_first_failure_and_invents_none(seed):
    for claim, failure in instances(seed):
        with suppress(exact.Unevaluable):
            example = exact.check(claim, UPTO).counterexample
            assert (example and example.point) == failure, shown(claim)
