"""Finds the steps of each module and of each test, and the paper that they belong to."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from functools import partial
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from types import ModuleType
from typing import cast

import pytest

from proofs.claims.record import Paper
from proofs.suite import gathering
from proofs.suite.items import EmptyChainItem, StepItem
from proofs.suite.settings import Settings
from proofs.suite.statements import Chain
from proofs.suite.steps import Origin, Step, is_a
from proofs.suite.suites import Suite
from proofs.suite.watch import Watcher


class Suites:
    """The hooks that only a run with steps needs.

    `collecting` has heard of all that were built while modules loaded, and `testing` hears the current test.
    """

    def __init__(
        self,
        config: pytest.Config,
        settings: Settings,
        collecting: Watcher,
        testing: Watcher,
        is_in_paper: Callable[[Path], bool],
    ) -> None:
        self._config, self._settings = config, settings
        self._collecting, self._testing, self._is_in_paper = collecting, testing, is_in_paper
        self._suites: dict[Paper, Suite] = {}
        self._by_module: dict[pytest.Module | None, Suite] = {}

    def of(self, node: pytest.Item | pytest.Collector) -> Suite:
        module = node.getparent(pytest.Module)
        if module not in self._by_module:
            package = None if module is None else _declaring(module.obj)
            self._by_module[module] = self.declared_by(package, node.session)
        return self._by_module[module]

    def declared_by(self, package: ModuleType | None, session: pytest.Session) -> Suite:
        paper = package and gathering.declared_paper(package)
        config = self._config
        paper = paper or Paper((config.rootpath if config.inipath else config.invocation_params.dir).name)
        if paper not in self._suites:
            self._suites[paper] = Suite(paper, package, self._settings, partial(_selected, session))
        return self._suites[paper]

    def items(self, module: pytest.Module) -> list[pytest.Item]:
        namespace = vars(module.obj)
        made = [each for each in self._collecting.built if each.origin.home is namespace]
        held = gathering.steps_in([*namespace.values(), *made])
        steps = [step for step in held if step.origin.home is namespace or not self._has_own_items(step)]
        empty = _empty_chains([*made, *namespace.values()])
        if not steps and not empty:
            return []
        suite, names = self.of(module), gathering.unique_ids(steps)
        suite.steps += steps
        return [
            *(
                StepItem.from_parent(module, name=names[step], step=step, suite=suite)
                for step in gathering.in_reading_order(filter(set(steps).__contains__, names))
            ),
            *(EmptyChainItem.from_parent(module, name=chain.name, chain=chain) for chain in empty),
        ]

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        """Cited modules go first, so that a main theorem does not hold up the run until all is decided."""
        slots = [
            number
            for number, item in enumerate(items)
            if isinstance(item, StepItem) and self._is_in_paper(item.path.parent)
        ]
        steps = cast("list[StepItem]", [items[slot] for slot in slots])
        modules = {item.step: item.path for item in steps}
        graph = TopologicalSorter[Path]()
        for step, module in modules.items():
            graph.add(module, *(modules[each] for each in step.needs if modules.get(each, module) != module))
        with suppress(CycleError):
            ranks = {module: rank for rank, module in enumerate(graph.static_order())}
            for slot, item in zip(slots, sorted(steps, key=lambda item: ranks[item.path]), strict=True):
                items[slot] = item

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.when == "call" and (self._testing.tested or self._is_in_paper(item.path.parent)):
            own = item.step if isinstance(item, StepItem) else None
            # An attribute of a report travels with it from an xdist worker.
            report.proofs = self.of(item).message(item.name, own, self._testing)  # type: ignore[attr-defined]
        return report

    def audit_leftovers(self) -> None:
        """Audit the steps that a test built and never asserted, but not those of modules that it imported."""
        home = Origin.of_caller().home
        made = [each for each in self._testing.built if each.origin.home is home]
        problems = [chain.unfinished for chain in _empty_chains(made)]
        if left := [step for step in made if isinstance(step, Step) and step not in self._testing.asked]:
            from proofs.suite.runner import complaints

            problems += complaints(left)
        if problems:
            pytest.fail("\n\n".join(problems), pytrace=False)

    def _has_own_items(self, step: Step) -> bool:
        path = Path(step.origin.home.get("__file__") or "")
        return self._is_in_paper(path.parent) or any(map(path.match, self._config.getini("python_files")))


def _selected(session: pytest.Session) -> list[Step]:
    return [item.step for item in session.items if isinstance(item, StepItem)]


def _declaring(module: ModuleType) -> ModuleType | None:
    """The module itself or the nearest package around it, whichever declares a paper."""
    name = module.__name__
    while gathering.declared_paper(module) is None:
        name = name.rpartition(".")[0]
        if name not in sys.modules:
            return None
        module = sys.modules[name]
    return module


def _empty_chains(values: Iterable[object]) -> list[Chain]:
    chains = dict.fromkeys(value for value in values if is_a(value, Chain))
    continued = {chain.origin for chain in chains if chain.steps}
    return [chain for chain in chains if chain.origin not in continued]
