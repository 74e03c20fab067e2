"""The prover on whole files of identities.

tests/data/identities.jsonl holds model-labelled claims; `"open": true` marks one that may stay `checked`.
Most are standard identities. Some follow formulas in the OEIS (A001008, A087751, A354894), in Kronenburg
(arXiv:1701.02768) and Batır (arXiv:1806.03022), and in the tests of SymPy and of Maxima's simplify_sum.
By default a seeded sample runs, and with PROOFS_FULL=1 all of it.
"""

import json
import os
import random
from fractions import Fraction
from pathlib import Path

import pytest
import reference

from proofs.engine import DEFAULT_UPTO, decide
from proofs.notation.text.parser import parse_claim

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "corpus" / "identities.jsonl"


def load(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


OWN = load(ROOT / "tests" / "data" / "identities.jsonl")
SAMPLE = OWN if os.environ.get("PROOFS_FULL") else random.Random(2).sample(OWN, 24)
needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="the shared corpus is not here")


def outcome_of(row):
    upto = 12 if row["holds"] else DEFAULT_UPTO
    return decide(parse_claim(row["claim"], row["for"]), upto=upto, timeout=None)[0]


def assert_refuted_at_its_smallest_counterexample(row):
    outcome = outcome_of(row)
    assert outcome.verdict == "refuted", row["id"]
    assert outcome.counterexample.point == row["counterexample"], row["id"]


@pytest.mark.parametrize("row", SAMPLE, ids=lambda row: row["id"])
def test_verdict(row):
    if row.get("open"):
        assert outcome_of(row).verdict in ("checked", "proved" if row["holds"] else "refuted")
    elif row["holds"]:
        assert outcome_of(row).verdict == "proved"
    else:
        assert_refuted_at_its_smallest_counterexample(row)


@pytest.mark.parametrize("row", SAMPLE, ids=lambda row: row["id"])
def test_label_agrees_with_literal_loops(row):
    claim = parse_claim(row["claim"], row["for"])
    values = {name: Fraction(17 + 6 * at, 11 + 2 * at) for at, name in enumerate(claim.indeterminates)}
    upto = {1: 8, 2: 5}.get(len(claim.domain.variables), 2)
    labelled = row.get("counterexample")
    if labelled is not None and max(map(abs, labelled.values())) > upto:
        left, right = (reference.value(side, labelled | values) for side in (claim.left, claim.right))
        assert left is None or left != right
        labelled = None
    assert reference.first_failure(claim, upto, values) == labelled


@needs_shared
def test_the_true_claims_of_the_shared_corpus():
    verdicts = {row["id"]: outcome_of(row).verdict for row in load(SHARED) if row["holds"]}
    unproved = {name: verdict for name, verdict in verdicts.items() if verdict != "proved"}
    assert set(unproved.values()) <= {"checked"}, unproved
    assert len(unproved) <= len(verdicts) // 10, unproved


@needs_shared
def test_the_false_claims_of_the_shared_corpus():
    for row in load(SHARED):
        if not row["holds"]:
            assert_refuted_at_its_smallest_counterexample(row)
