"""The steps of one paper in a pytest run, and what a worker tells the controller of them."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import cached_property
from types import ModuleType
from typing import TYPE_CHECKING

from proofs.claims.record import Paper
from proofs.suite import gathering
from proofs.suite.settings import Settings
from proofs.suite.steps import Step
from proofs.suite.watch import Watcher

if TYPE_CHECKING:
    from proofs.suite.runner import Runner


class Suite:
    """The steps of one paper, or all those that belong to none.

    `package` is what declares the paper, and `selected` gives the steps that this run will test.
    """

    def __init__(
        self, paper: Paper, package: ModuleType | None, settings: Settings, selected: Callable[[], list[Step]]
    ) -> None:
        self.paper, self.steps = paper, list[Step]()
        self._package, self._settings, self._selected = package, settings, selected
        self._sent: set[Step] = set()

    @cached_property
    def _all_steps(self) -> list[Step]:
        """Also those of modules that this run leaves out, so that ids and totals do not depend on it."""
        steps = list(self.steps)
        if self._package is not None:
            # A module that cannot be imported is reported where it is collected.
            with Watcher().watching():
                for module in gathering.modules_of(self._package, skip_broken=True):
                    steps += gathering.steps_of(module)
        return list(dict.fromkeys(steps))

    @cached_property
    def runner(self) -> Runner:
        from proofs.suite.runner import Runner

        settings = self._settings
        if settings.exchange is None:
            return Runner(settings.upto, self._ids, timeout=settings.timeout, sympy=settings.sympy)
        from proofs.suite.exchange import Exchange

        return Runner(
            settings.upto,
            self._ids,
            timeout=settings.timeout,
            sympy=settings.sympy,
            exchange=Exchange(settings.exchange, self._paper_text),
            upcoming=(step for step in self._selected() if step in self._ids),
        )

    @cached_property
    def _ids(self) -> dict[Step, str]:
        return gathering.unique_ids(self._all_steps)

    @cached_property
    def _paper_text(self) -> str:
        from proofs.results.codec import paper_to_data

        return json.dumps(paper_to_data(self.paper))

    @cached_property
    def _ranks(self) -> dict[Step, int]:
        ordered = gathering.in_reading_order(self._ids)
        return {step: rank for rank, step in enumerate(ordered)}

    def message(self, test: str, own: Step | None, heard: Watcher) -> str:
        """What `results` needs to know of a test. Each record is sent once, with all that it names."""
        from proofs.results.codec import record_to_data

        records, crashed = [], []
        for step in heard.tested:
            try:
                support = self.runner.support(step)
            except Exception:
                crashed.append(self.runner.ids[step])
                continue
            for each in support:
                if each not in self._sent:
                    self._sent.add(each)
                    data = record_to_data(self.runner.record(each))
                    data["certificate"] = data["certificate"] if self._settings.report else None
                    records.append([self._ranks.get(each, len(self._ranks)), data])
        message = {
            "paper": self._paper_text,
            "total": len(self._all_steps),
            "name": test,
            "step": None if own is None else self.runner.ids[own],
            "asserts": bool(heard.tested),
            "records": records,
            "crashed": crashed,
        }
        return json.dumps(message)
