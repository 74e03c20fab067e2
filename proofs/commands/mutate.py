"""`proofs mutate`: alter each step of the paper, and see that the kernel accepts no false one."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing

from proofs.commands import Status, UsageError, positive_integer
from proofs.mutation import SEARCH_STEPS, Bench, Kind, Mutant, Trial, Truth, choose, mutants
from proofs.notation.text.printer import claim_text, domain_text
from proofs.runtime.deadline import DEFAULT_TIMEOUT
from proofs.runtime.workers import Stopped, hard_limit, run_jobs
from proofs.search import MAX_STEPS

#: The audit is run for its certificates, which do not depend on N.
_UPTO = 4
_COLUMNS: dict[str, Callable[[Trial], bool]] = {
    "mutants": lambda trial: True,
    "true, and proved": lambda trial: trial.truth == Truth.UNREFUTED and (trial.replayed or trial.searched),
    "neither refuted nor proved": lambda trial: (
        trial.truth == Truth.UNREFUTED and not (trial.replayed or trial.searched)
    ),
    "false": lambda trial: trial.truth == Truth.FALSE,
    "meaningless": lambda trial: trial.truth == Truth.MEANINGLESS,
    "survived the step's certificate": lambda trial: trial.survived and trial.replayed,
    "survived a fresh search": lambda trial: trial.survived and trial.searched,
    "stopped by SymPy": lambda trial: trial.stopped_by_sympy,
    "survived SymPy's check": lambda trial: trial.survived_sympy,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument(
        "--each",
        type=positive_integer,
        default=1,
        metavar="COUNT",
        help="mutants of each kind in each step (default: %(default)s)",
    )
    extent.add_argument("--all", action="store_true", help="every mutant of each step")
    parser.add_argument("--seed", default="0", help="picks the mutants (default: %(default)s)")
    parser.add_argument("-k", default="", metavar="TEXT", help="only the steps with this text in their id")
    parser.add_argument(
        "--effort",
        type=positive_integer,
        default=SEARCH_STEPS,
        metavar="STEPS",
        help=f"of search on one mutant (default: %(default)s; an audit allows {MAX_STEPS})",
    )
    parser.add_argument("--jobs", type=positive_integer, metavar="COUNT", help="default: one per processor")


def run(args: argparse.Namespace) -> int:
    from proofs import quicksort_variance

    records = quicksort_variance.audit(_UPTO, sympy=False).records
    claims = {each.id: each.claim for each in records if each.claim is not None and args.k in each.id}
    if not claims:
        raise UsageError(f"no step has {args.k!r} in its id: `proofs report --json` lists them")
    jobs = [
        (step, mutant)
        for step, claim in claims.items()
        for mutant in (mutants(claim) if args.all else choose(claim, args.each, f"{args.seed} {step}"))
    ]
    trials, failures = [], 0
    bench, limit = Bench(records, args.effort), hard_limit(3 * DEFAULT_TIMEOUT)
    with closing(run_jobs(bench, jobs, seconds=limit, workers=args.jobs, progress="mutant")) as results:
        for (step, mutant), result in zip(jobs, results, strict=True):
            if isinstance(result, Stopped):
                failures += 1
                print(_described(f"NO RESULT ({result.message})", step, mutant), result.traceback, flush=True)
                continue
            trials.append(result)
            if result.survived:
                print(_described("SURVIVED", step, mutant), flush=True)
            elif result.survived_sympy:
                print(_described("Passed by SymPy alone", step, mutant), flush=True)
    print("\n".join(_summary(trials, len(claims))))
    if any(trial.survived for trial in trials):
        return Status.WRONG
    return Status.INTERNAL_ERROR if failures else Status.PROVED


def _described(fate: str, step: str, mutant: Mutant) -> str:
    claim = mutant.claim
    return f"{fate}: {step}, {mutant.change}\n  {claim_text(claim)}\n  for {domain_text(claim.domain)}\n"


def _summary(trials: Sequence[Trial], steps: int) -> Iterator[str]:
    yield f"| change | {' | '.join(_COLUMNS)} |"
    yield "|---|" + "--:|" * len(_COLUMNS)
    groups = {kind.value: [each for each in trials if each.mutant.kind == kind] for kind in Kind}
    for name, group in {**groups, "all": trials}.items():
        yield f"| {name} | {' | '.join(f'{sum(map(counts, group)):,}' for counts in _COLUMNS.values())} |"
    faulty = sum(trial.truth != Truth.UNREFUTED for trial in trials)
    rejected = faulty - sum(trial.survived for trial in trials)
    yield ""
    yield f"In {steps} steps, the kernel rejected {rejected:,} of {faulty:,} false or meaningless mutants."
    stopped = sum(trial.stopped_by_sympy for trial in trials)
    passed = sum(trial.survived_sympy for trial in trials)
    doubted = faulty - stopped - passed
    yield f"SymPy alone stopped {stopped:,}, passed {passed:,}, and could not tell for {doubted:,}."
    if late := sum(trial.timed_out for trial in trials):
        yield f"Searches that ran out of time: {late:,}."
