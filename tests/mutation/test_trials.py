"""A seeded sample of the paper's mutants, and that a survivor would be noticed."""

import random
from types import SimpleNamespace

import pytest
import reference

from proofs import cli, engine, kernel, quicksort_variance
from proofs.claims.record import Record
from proofs.claims.verdict import Verdict
from proofs.commands import mutate
from proofs.mutation import Bench, Kind, Mutant, Truth, choose, mutants
from proofs.notation.text.parser import parse_claim
from proofs.runtime.workers import Stopped, run_jobs
from proofs.witnesses import symbolic

SAMPLE = 10


@pytest.fixture(scope="module")
def bench(paper_audit):
    return Bench(paper_audit.records, steps=80)


@pytest.mark.parametrize("kind", Kind)
def test_the_kernel_accepts_no_false_mutant_of_the_paper(paper_audit, bench, kind):
    steps = [each for each in paper_audit.records if each.outcome.verdict == Verdict.PROVED]
    random.Random(kind.value).shuffle(steps)
    jobs = ((step.id, each) for step in steps for each in choose(step.claim, 1, step.id) if each.kind == kind)
    trials = [bench(next(jobs)) for _ in range(SAMPLE)]
    assert [(each.step, each.mutant.change) for each in trials if each.survived or each.survived_sympy] == []
    false = [each.mutant.claim for each in trials if each.truth == Truth.FALSE]
    assert false
    for claim in false:
        assert engine.decide(claim)[0].verdict == Verdict.REFUTED
        if not claim.sequences:
            assert reference.first_failure(claim, 8) is not None


def test_the_bench_can_prove_the_steps_themselves(paper_audit, bench):
    steps = [each for each in paper_audit.records if each.outcome.uses and each.outcome.certificate]
    for step in random.Random(0).sample(steps, 5):
        trial = bench((step.id, Mutant(Kind.SIGN, "none", step.claim)))
        assert (trial.truth, trial.replayed, trial.survived) == (Truth.UNREFUTED, True, False)


@pytest.fixture
def gauss(monkeypatch):
    """Makes the command mutate one small step, in this process."""
    claim = parse_claim("Sum(k, (k, 1, n)) = n*(n + 1)/2", "n >= 1")
    record = Record("gauss", engine.decide(claim)[0], claim)
    monkeypatch.setattr(quicksort_variance, "audit", lambda upto, sympy: SimpleNamespace(records=[record]))
    monkeypatch.setattr(mutate, "run_jobs", lambda function, jobs, **_: (function(job) for job in jobs))
    return record


def test_a_true_mutant_may_be_proved(gauss):
    from_zero = next(each for each in mutants(gauss.claim) if each.change == "1 → 0 on the left")
    trial = Bench([gauss])(("gauss", from_zero))
    assert (trial.truth, trial.searched, trial.survived) == (Truth.UNREFUTED, True, False)


def test_the_command_counts_the_mutants(gauss, capsys, monkeypatch):
    monkeypatch.setattr(mutate, "run_jobs", run_jobs)
    assert cli.main(["mutate", "--all", "--jobs", "1"]) == 0
    output = capsys.readouterr().out
    assert "| limit | 4 | 1 | 0 | 3 | 0 | 0 | 0 | 3 | 0 |" in output
    assert f"| all | {len(mutants(gauss.claim))} |" in output


def test_a_kernel_that_accepts_anything_is_caught(gauss, capsys, monkeypatch):
    theorem = kernel.check(gauss.claim, gauss.outcome.certificate, {})
    monkeypatch.setattr(kernel, "check", lambda *_: theorem)
    assert cli.main(["mutate", "--all"]) == 1
    output = capsys.readouterr().out
    assert "SURVIVED: gauss, 2 → 3 on the right" in output
    assert "the kernel rejected 0 of" in output


def test_a_crash_does_not_count_as_a_rejection(gauss, capsys, monkeypatch):
    monkeypatch.setattr(
        mutate, "run_jobs", lambda _, jobs, **__: (Stopped("error", "KeyError") for _ in jobs)
    )
    assert cli.main(["mutate"]) == 70
    assert "NO RESULT (KeyError): gauss" in capsys.readouterr().out


def test_an_unknown_step_is_a_usage_error(gauss, capsys):
    assert cli.main(["mutate", "-k", "euler"]) == 2
    assert "no step has 'euler' in its id" in capsys.readouterr().err


def test_a_witness_that_accepts_anything_is_shown(gauss, capsys, monkeypatch):
    monkeypatch.setattr(symbolic, "check_proof", lambda *_: SimpleNamespace(check="confirmed"))
    cli.main(["mutate", "--all"])
    output = capsys.readouterr().out
    assert "Passed by SymPy alone: gauss, 2 → 3 on the right" in output
    assert "SymPy alone stopped 0," in output
