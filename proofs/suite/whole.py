"""Audits a whole paper without pytest, in one process or in several."""

from __future__ import annotations

from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType

from proofs.claims.record import Audit
from proofs.runtime.deadline import DEFAULT_UPTO
from proofs.suite.gathering import declared_paper, modules_of, steps_of, unique_ids

__all__ = ["audit_paper"]

#: Steps wait for those that they cite, so more processes would stand idle.
_MOST_WORKERS = 8


def audit_paper(
    package: ModuleType, *, upto: int = DEFAULT_UPTO, workers: int = 1, sympy: bool = True, command: str = ""
) -> Audit:
    """Decide every step of the paper that a package declares. The result does not depend on `workers`.

    `command` is what a report gives as the way to rerun the audit.
    """
    if declared_paper(package) is None:
        raise ValueError(f"{package.__name__} declares no paper: assign proofs.paper(...) in it")
    audit = partial(_audit, package.__name__, upto, command, sympy)
    if workers <= 1:
        return audit(None)
    from proofs.runtime.workers import run_jobs

    workers = min(workers, _MOST_WORKERS)
    with TemporaryDirectory(prefix="proofs-") as name:
        with closing(run_jobs(audit, [Path(name)] * workers, seconds=None, workers=workers)) as results:
            first = next(results)
        # If the worker failed, this either finishes its work or shows its error.
        return first if isinstance(first, Audit) else audit(Path(name))


def _audit(package_name: str, upto: int, command: str, sympy: bool, folder: Path | None) -> Audit:
    from proofs.suite.runner import Runner

    package = import_module(package_name)
    paper = declared_paper(package)
    assert paper is not None
    ids = unique_ids(step for module in modules_of(package) for step in steps_of(module))
    if folder is None:
        return Runner(upto, ids, sympy=sympy).audit(paper, command)
    from proofs.suite.exchange import Exchange

    exchange = Exchange(folder, package_name)
    return Runner(upto, ids, sympy=sympy, exchange=exchange, upcoming=ids).audit(paper, command)
