"""Gathers the records of a pytest run, from any number of workers, for its summary and its reports."""

from __future__ import annotations

import json
import os
import shlex
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import pytest

from proofs.claims.record import Audit, Paper, Record
from proofs.notation.english import counted, listed, printable
from proofs.report import write_report
from proofs.report.saving import require_writable
from proofs.report.terminal import Tone, summary_lines
from proofs.results.codec import paper_from_data, record_from_data
from proofs.suite.settings import Settings
from proofs.suite.steps import slug

_COLOURS: dict[Tone, dict[str, bool]] = {
    "plain": {},
    "good": {"green": True},
    "warning": {"yellow": True},
    "bad": {"red": True},
}


@dataclass
class _Run:
    """What came of one paper. `ran` holds the steps that were tests, and `records` also what those use."""

    total: int
    ran: set[str] = field(default_factory=set)
    records: dict[str, tuple[int, Record]] = field(default_factory=dict)
    crashed: set[str] = field(default_factory=set)
    failed: set[str] = field(default_factory=set)
    other_tests: set[str] = field(default_factory=set)

    def caveats(self, result: str | None) -> Iterator[tuple[str, Tone]]:
        if len(self.ran) < self.total:
            extra = len(self.records.keys() - self.ran)
            used = f" The counts include {extra:,} more that were decided on the way." if extra else ""
            yield f"Partial run: {len(self.ran):,} of {counted(self.total, 'step')} ran.{used}", "warning"
        elif result is not None and result not in self.records.keys() | self.crashed:
            yield f"No step has the id {result}, which paper() names as the result.", "bad"
        if self.crashed:
            yield f"Internal error, and no verdict: {listed(sorted(self.crashed))}.", "bad"
        if self.failed:
            yield f"Failed: {listed(sorted(self.failed))}.", "bad"
        if self.other_tests:
            yield f"Passed beside the steps: {listed(sorted(self.other_tests))}.", "plain"


@cache
def _read_paper(text: str) -> Paper:
    return paper_from_data(json.loads(text))


class Results:
    def __init__(self, config: pytest.Config, settings: Settings) -> None:
        self._config, self._settings = config, settings
        self._runs: dict[Paper, _Run] = {}
        self._closing: list[tuple[str, Tone]] = []

    def add(self, report: pytest.TestReport) -> None:
        message = json.loads(report.proofs)
        run = self._runs.setdefault(_read_paper(message["paper"]), _Run(message["total"]))
        run.records |= {data["id"]: (rank, record_from_data(data)) for rank, data in message["records"]}
        run.crashed.update(message["crashed"])
        if message["step"] is not None:
            run.ran.add(message["step"])
        elif report.passed and not message["asserts"]:
            run.other_tests.add(message["name"])
        if report.failed:
            run.failed.add(message["step"] or message["name"])

    def require_folder(self, folder: Path) -> None:
        """Before the audit, so that its time is not lost."""
        try:
            require_writable(folder)
        except OSError as error:
            raise pytest.UsageError(
                f"--proofs-report cannot write to {folder}: {error.strerror or error}"
            ) from None

    def write(self, folder: Path, ended: bool) -> bool:
        """One paper's report goes into `folder`, and those of several into a folder each within it."""
        runs = self._in_order()
        if not ended or any(run.crashed for _, run in runs):
            return self._refuse("the run did not reach a verdict on each step")
        if not (runs := [(paper, run) for paper, run in runs if run.records]):
            return self._refuse("no step ran")
        for number, (paper, run) in enumerate(runs, 1):
            target = folder if len(runs) == 1 else folder / slug(f"{number} {paper.title:.60}")
            if len(run.ran) < run.total:
                paper = replace(paper, title=f"{paper.title} (partial: {len(run.ran)} of {run.total} steps)")
            try:
                write_report(self._audit(paper, run), target)
            except OSError as error:
                return self._refuse(f"{error.filename or target}: {error.strerror or error}")
            except Exception as error:
                # The summary is still worth showing.
                return self._refuse(f"internal error: {error!r}")
            self._closing.append((f"Report written to {target}", "plain"))
        return True

    def show(self, terminal: pytest.TerminalReporter, uncollected: Collection[str]) -> None:
        for paper, run in self._in_order():
            terminal.section(printable(f"audit: {paper.title}"))
            lines = summary_lines(self._audit(paper, run)) if run.records else []
            for line, tone in (*lines, *run.caveats(paper.result)):
                terminal.line(printable(line), **_COLOURS[tone])
        if uncollected:
            terminal.line(
                printable(f"Not audited, for an error in loading: {listed(sorted(uncollected))}."), red=True
            )
        for line, tone in self._closing:
            terminal.line(line, **_COLOURS[tone])

    def _in_order(self) -> list[tuple[Paper, _Run]]:
        return sorted(self._runs.items(), key=lambda entry: repr(entry[0]))

    def _refuse(self, reason: str) -> bool:
        self._closing.append((f"No report was written: {reason}.", "bad"))
        return False

    def _audit(self, paper: Paper, run: _Run) -> Audit:
        ranked = sorted(run.records.values(), key=lambda entry: (entry[0], entry[1].id))
        return Audit(paper, self._settings.upto, self._command(), tuple(record for _, record in ranked))

    def _command(self) -> str:
        """Without what changes no result, such as the number of workers, and with no absolute path."""
        config = self._config
        words = ["pytest", *(["--pyargs"] if config.getoption("pyargs") else [])]
        if config.args_source == config.ArgsSource.ARGS:
            start = config.invocation_params.dir
            words += [os.path.relpath(arg, start) if os.path.isabs(arg) else arg for arg in config.args]
        for flag, option in (("-k", "keyword"), ("-m", "markexpr")):
            words += [flag, config.getoption(option)] if config.getoption(option) else []
        words += ["--upto", str(self._settings.upto)]
        return shlex.join(words if self._settings.sympy else [*words, "--no-sympy"])
