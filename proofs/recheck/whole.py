"""Rechecks a whole report: its digests, its links, and then each step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeAlias

from proofs.claims.claim import Claim
from proofs.claims.record import Audit, Record
from proofs.claims.verdict import Outcome, SympyCheck, Verdict
from proofs.recheck.links import broken_links, in_order_of_use
from proofs.recheck.replay import Done, Failure, Replayer
from proofs.results import codec
from proofs.results.summary import summarise
from proofs.runtime import workers
from proofs.runtime.deadline import time_limit
from proofs.witnesses import symbolic

DEFAULT_TIMEOUT = 60.0
_KEYS = {"format", "digest", "tool", "command", "paper", "upto", "summary", "steps"}
Results: TypeAlias = Generator[Done | Failure | workers.Stopped, None, None]


@dataclass(frozen=True)
class Problem:
    """`step` is None for a fault of the report as a whole."""

    step: str | None
    cause: str


@dataclass
class Recheck:
    """`by_sympy` holds the proved and refuted steps with what SymPy makes of them now, if it was asked."""

    audit: Audit
    problems: list[Problem] = field(default_factory=list)
    done: Counter[Done] = field(default_factory=Counter)
    by_sympy: tuple[Record, ...] = ()


def in_worker(replayer: Replayer, steps: list[Any]) -> Results:
    """One process, which keeps the theorems so far, and is killed if a step takes too much time or memory."""
    seconds = workers.hard_limit(replayer.timeout)
    return workers.run_jobs(replayer, steps, seconds=seconds, workers=1, progress="step")


def recheck(
    data: Mapping[str, Any],
    timeout: float | None = DEFAULT_TIMEOUT,
    run: Callable[[Replayer, list[Any]], Results] = in_worker,
    sympy: bool = False,
) -> Recheck:
    """`timeout` is for each step. Raises `DecodeError` if the data is not a report at all."""
    found = Recheck(codec.audit_from_data(data))
    found.problems += [Problem(*fault) for fault in broken_links(found.audit.records)]
    if not found.problems:
        steps = {step["id"]: step for step in data["steps"]}
        order = in_order_of_use(found.audit.records)
        defined = frozenset(record.defines for record in found.audit.records if record.defines)
        with closing(
            run(Replayer(found.audit.upto, timeout, defined), [steps[name] for name in order])
        ) as results:
            _collect(found, order, results)
    named = {problem.step for problem in found.problems}
    for step in data["steps"]:
        if step["id"] not in named and step.get("digest") != codec.digest(step):
            found.problems.append(Problem(step["id"], "it was altered: its digest does not match"))
    found.problems += _heading_problems(data, found.audit)
    if sympy and not found.problems:
        _ask_sympy(found, timeout)
    return found


def _ask_sympy(found: Recheck, timeout: float | None) -> None:
    """What the report says that SymPy confirmed, it must confirm again."""
    claims = {each.id: each.claim for each in found.audit.records if each.claim is not None}
    records = [
        each for each in found.audit.records if each.outcome.verdict in (Verdict.PROVED, Verdict.REFUTED)
    ]
    jobs = [
        (claims[each.id], each.outcome, {name: claims[name] for name in each.outcome.uses})
        for each in records
    ]
    limit = workers.hard_limit(timeout)
    with closing(
        workers.run_jobs(partial(_examined, timeout), jobs, seconds=limit, progress="step")
    ) as results:
        for record, result in zip(records, results, strict=True):
            if isinstance(result, workers.Stopped):
                found.problems.append(Problem(record.id, result.message.removeprefix("InternalError: ")))
                continue
            found.by_sympy += (replace(record, outcome=result),)
            stated = record.outcome.sympy
            if (
                stated in (SympyCheck.DIRECT, SympyCheck.CONFIRMED)
                and result.sympy == SympyCheck.INCONCLUSIVE
            ):
                cause = f"it is marked {stated}, but here SymPy cannot tell: {result.sympy_reason}"
                found.problems.append(Problem(record.id, cause))


def _examined(timeout: float | None, job: tuple[Claim, Outcome, Mapping[str, Claim]]) -> Outcome:
    with time_limit(timeout):
        return symbolic.examined(*job)


def _collect(found: Recheck, order: list[str], results: Results) -> None:
    for name, result in zip(order, results, strict=True):
        if isinstance(result, Done):
            found.done[result] += 1
        elif isinstance(result, workers.Stopped) and result.cause == "error":
            found.problems.append(Problem(name, f"it cannot be replayed: {result.message}"))
            return
        elif isinstance(result, workers.Stopped) or result.out_of_time:
            cause = result.message if isinstance(result, workers.Stopped) else result.cause
            advice = "; --timeout allows more" if cause.startswith("time") else ""
            found.problems.append(Problem(name, f"{cause}, so it and later steps were not rechecked{advice}"))
            return
        elif not result.blocked:
            found.problems.append(Problem(name, result.cause))


def _heading_problems(data: Mapping[str, Any], audit: Audit) -> Iterator[Problem]:
    for key in sorted(_KEYS.symmetric_difference(data)):
        yield Problem(None, f"{key!r:.60} is {'not a key of a report' if key in data else 'missing'}")
    if data["paper"] != codec.paper_to_data(audit.paper):
        yield Problem(None, "its 'paper' holds something that is not part of the format")
    if audit.upto < 1:
        yield Problem(None, "its N is not positive")
    yield from _summary_problems(data.get("summary"), codec.summary_to_data(summarise(audit)), audit)
    if data.get("digest") != codec.digest(data):
        yield Problem(None, "it was altered: its digest does not match")


def _summary_problems(stated: Any, true: Mapping[str, Any], audit: Audit) -> Iterator[Problem]:
    if not isinstance(stated, dict) or set(stated) != set(true):
        yield Problem(None, "its summary does not have the keys of a summary")
        return
    for key in ("errata", "unexpected"):
        names = stated[key] if isinstance(stated[key], list) else []
        odd = {name for name in names if isinstance(name, str)}.symmetric_difference(true[key])
        for name in sorted(odd):
            yield Problem(name, f"the summary's list {key!r} and the steps disagree about it")
        if not odd and stated[key] != true[key]:
            yield Problem(None, f"the summary's list {key!r} is not that of the steps")
    if stated["result"] != true["result"]:
        yield Problem(
            audit.paper.result, "what the summary says of the result does not follow from the steps"
        )
    if stated["counts"] != true["counts"]:
        yield Problem(None, "the summary's counts are not those of the steps")
