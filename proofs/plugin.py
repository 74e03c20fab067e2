"""Private. The pytest plugin: one test for each step, a closing summary, and reports.

pytest loads this module in every run. It imports the rest of the package only once a step turns up.
"""

from __future__ import annotations

import codecs
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Generator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from proofs.suite.settings import (
    EXCHANGE,
    Settings,
    add_options,
    add_unprefixed_options,
    mended_arguments,
    read_settings,
)
from proofs.suite.watch import Watcher

if TYPE_CHECKING:
    from proofs.suite.collection import Suites
    from proofs.suite.results import Results

_DECLARES_PAPER = re.compile(rb"^\w+(: *\w+)? *= *(\w+\.)?paper\(", re.MULTILINE)
_IMPORTS_US = re.compile(rb"^(from proofs import|import proofs)\b", re.MULTILINE)


def pytest_addoption(parser: pytest.Parser) -> None:
    add_options(parser)


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(parser: pytest.Parser) -> Generator[None, None, None]:
    try:
        return (yield)
    finally:
        add_unprefixed_options(parser)


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config: pytest.Config) -> int | None:
    args = mended_arguments(config)
    return None if args is None else pytest.main(args, list(config.invocation_params.plugins or ()))


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(Auditor(config, read_settings(config)), "proofs-auditor")


class Auditor:
    """The hooks of one run. Steps are decided where tests run, and results gathered where they are shown."""

    def __init__(self, config: pytest.Config, settings: Settings) -> None:
        self._config, self._settings = config, settings
        self._is_worker = hasattr(config, "workerinput")
        self._report = None if self._is_worker or config.getoption("collectonly") else settings.report
        self._exchange: Path | None = None
        self._uncollected: set[str] = set()
        self._collecting, self._testing = Watcher(), Watcher()
        self._paper_folders: dict[Path, bool] = {}
        self._suites: Suites | None = None
        self._results: Results | None = None
        self._broken = False

    @property
    def suites(self) -> Suites:
        if self._suites is None:
            from proofs.runtime.workers import spare_the_collector
            from proofs.suite.collection import Suites

            self._suites = Suites(
                self._config, self._settings, self._collecting, self._testing, self.is_in_paper
            )
            self._config.pluginmanager.register(self._suites, "proofs-suites")
            if self._is_worker:
                spare_the_collector()
        return self._suites

    @property
    def results(self) -> Results:
        if self._results is None:
            from proofs.suite.results import Results

            self._results = Results(self._config, self._settings)
        return self._results

    def is_in_paper(self, folder: Path) -> bool:
        """Whether this package, or one around it, declares a paper. Reading tells without importing it."""
        if folder not in self._paper_folders:
            try:
                text = (
                    (folder / "__init__.py").read_bytes().removeprefix(codecs.BOM_UTF8).replace(b"\r", b"\n")
                )
            except OSError:
                self._paper_folders[folder] = False
            else:
                declares = bool(_IMPORTS_US.search(text) and _DECLARES_PAPER.search(text))
                inside = folder.parent != folder and self.is_in_paper(folder.parent)
                self._paper_folders[folder] = declares or inside
        return self._paper_folders[folder]

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionstart(self) -> None:
        if self._report is not None:
            self.results.require_folder(self._report)

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        """Only names the folder: the first worker that has a step to decide makes it."""
        if node.gateway.spec.popen and not node.gateway.spec.via:
            self._exchange = self._exchange or Path(tempfile.gettempdir(), f"proofs-{os.urandom(16).hex()}")
            node.workerinput[EXCHANGE] = str(self._exchange)

    def pytest_unconfigure(self) -> None:
        if self._exchange is not None:
            shutil.rmtree(self._exchange, ignore_errors=True)

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self) -> Generator[None, object, object]:
        with self._collecting.watching():
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_collect_file(
        self, file_path: Path, parent: pytest.Collector
    ) -> Generator[None, list[pytest.Collector], list[pytest.Collector]]:
        found = yield
        wanted = file_path.suffix == ".py" and file_path.stem not in ("conftest", "__main__")
        if wanted and self.is_in_paper(file_path.parent) and not any(map(_is_module, found)):
            return [*found, pytest.Module.from_parent(parent, path=file_path)]
        return found

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if "proofs.suite.steps" in sys.modules and report.passed and _is_module(collector):
            assert isinstance(collector, pytest.Module)
            report.result += self.suites.items(collector)
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self) -> Generator[None, object, object]:
        with self._testing.watching():
            return (yield)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        """With the next hook, all that a test pays if it has nothing to do with proofs."""
        self._testing.reset(lambda: self.suites.of(item).runner)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self) -> Generator[None, None, None]:
        __tracebackhide__ = True
        yield
        if self._testing.built:
            self.suites.audit_leftovers()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if hasattr(report, "proofs") and not self._is_worker:
            self.results.add(report)
        # xdist reports the death of a worker under a phase of its own.
        self._broken |= report.failed and report.when not in ("call", "teardown")

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._uncollected.add(report.nodeid)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if self._report is None:
            return
        stopped = session.shouldfail or session.shouldstop or self._broken or self._uncollected
        ended = exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED) and not stopped
        if not self.results.write(self._report, ended) and exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.USAGE_ERROR

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(
        self, terminalreporter: pytest.TerminalReporter
    ) -> Generator[None, None, None]:
        yield
        if self._results is not None:
            self._results.show(terminalreporter, self._uncollected)


def _is_module(collector: pytest.Collector) -> bool:
    return isinstance(collector, pytest.Module) and type(collector).__name__ != "DoctestModule"
