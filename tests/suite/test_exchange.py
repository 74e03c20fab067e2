"""Workers decide each step once between them, and trust each other's proofs no further than the kernel."""

import json
import subprocess
import sys
import threading
from collections import Counter

import pytest

from proofs import engine, identity, kernel, lemma, sequence, symbols
from proofs.claims.verdict import Outcome, Verdict
from proofs.suite.exchange import Exchange
from proofs.suite.gathering import unique_ids
from proofs.suite.runner import Runner
from proofs.suite.whole import audit_paper

n = symbols("n")


@pytest.fixture
def steps():
    s = sequence("s(n)", n**2, opaque=True)
    first = lemma("1", s(n), n * n, domain=n >= 0, by=s)
    second = lemma("2", s(n + 1) - s(n), 2 * n + 1, domain=n >= 0, by=first)
    return first, second, lemma("3", n + n, 3 * n, domain=n >= 0)


@pytest.fixture
def decided(monkeypatch):
    counts, decide = Counter(), engine.decide

    def counting(claim, **options):
        counts[claim] += 1
        return decide(claim, **options)

    monkeypatch.setattr(engine, "decide", counting)
    return counts


def worker(steps, folder):
    return Runner(9, unique_ids(steps), exchange=Exchange(folder, "paper"), upcoming=steps)


def test_each_step_is_decided_once_with_the_same_result(steps, decided, tmp_path):
    one, other = worker(steps, tmp_path), worker(steps, tmp_path)
    one.record(steps[0])
    shared = [[runner.record(step) for step in steps] for runner in (other, one)]
    assert list(decided.values()) == [1, 1, 1]
    alone = Runner(9, unique_ids(steps))
    assert shared == [[alone.record(step) for step in steps]] * 2
    assert shared[0][1].uses == ("lemma_1",)


def test_a_worker_goes_ahead_while_another_holds_what_it_needs(steps, monkeypatch, tmp_path):
    first, second, third = steps
    holding, went_ahead, decide, order = threading.Event(), threading.Event(), engine.decide, []

    def slow_on_the_first(claim, **options):
        if claim is first.claim:
            holding.set()
            assert went_ahead.wait(60)
        result = decide(claim, **options)
        order.append(claim)
        went_ahead.set()
        return result

    monkeypatch.setattr(engine, "decide", slow_on_the_first)
    other = threading.Thread(target=worker(steps, tmp_path).record, args=[first])
    other.start()
    assert holding.wait(60)
    assert worker(steps, tmp_path).record(second).outcome.verdict == "proved"
    other.join()
    assert order == [third.claim, first.claim, second.claim]


def test_a_shared_proof_is_replayed(steps, tmp_path):
    worker(steps, tmp_path).record(steps[0])
    for path in tmp_path.glob("*.json"):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"certificate": []}))
    other = worker(steps, tmp_path)
    with pytest.raises(kernel.Rejected):
        other.record(steps[0])
    assert other.record(steps[1]).outcome.verdict == "checked"


def test_a_step_whose_worker_died_goes_to_the_next(tmp_path):
    dying = (
        "import os, pathlib, sys; from proofs.suite.exchange import Exchange;"
        "Exchange(pathlib.Path(sys.argv[1]), 'paper').obtain('step', lambda: os._exit(7), True)"
    )
    assert subprocess.run([sys.executable, "-c", dying, tmp_path]).returncode == 7
    outcome = Outcome(Verdict.NO_CLAIM, "decided here")
    assert Exchange(tmp_path, "paper").obtain("step", lambda: outcome, False) == outcome


def test_steps_built_within_a_test_are_not_shared(steps, tmp_path):
    assert worker(steps, tmp_path).record(identity(n, n + 0)).outcome.verdict == "proved"
    assert list(tmp_path.glob("*.json")) == []


def test_a_whole_audit_does_not_depend_on_the_number_of_processes(tmp_path, monkeypatch):
    (tmp_path / "whole_paper").mkdir()
    (tmp_path / "whole_paper" / "__init__.py").write_text(
        "from proofs import *\nPAPER = paper('Whole', result='Lemma 2')\n"
        "s = sequence('s(n)', 's(n - 1) + 2', initial={0: 0}, opaque=True)\n"
        "one = lemma('1', 's(n) = 2*n', by=s)\ntwo = lemma('2', 's(2*n) = 2*s(n)', by=one)"
    )
    monkeypatch.syspath_prepend(tmp_path)
    package = __import__("whole_paper")
    audit = audit_paper(package, upto=9, command="rerun", workers=2)
    assert audit == audit_paper(package, upto=9, command="rerun")
    assert [record.outcome.verdict for record in audit.records] == ["definition", "proved", "proved"]
