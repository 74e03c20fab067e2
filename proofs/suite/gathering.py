"""Gathers the steps of a paper from its modules, and gives each an id and a place in the order."""

from __future__ import annotations

import pkgutil
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import cast

from proofs.claims.record import Paper
from proofs.suite.steps import Linking, Step, is_a, with_needs

__tracebackhide__ = True


def steps_in(values: Iterable[object]) -> list[Step]:
    """The steps among these values, in their chains, lists, tuples and dicts, and their corrections."""
    found: list[Step] = []
    for value in values:
        if is_a(value, Step):
            found += [value] if value.correction is None else [value, value.correction]
        elif is_a(value, Linking):
            found += steps_in(value.steps)
        elif type(value) in (list, tuple, dict):
            parts = value.values() if isinstance(value, dict) else cast("Iterable[object]", value)
            found += steps_in(each for each in parts if is_a(each, Step) or is_a(each, Linking))
    return list(dict.fromkeys(found))


def steps_of(module: ModuleType) -> list[Step]:
    """The steps that a module made and kept, and not those that it imports."""
    return [step for step in steps_in(vars(module).values()) if step.origin.home is vars(module)]


def modules_of(package: ModuleType, *, skip_broken: bool = False) -> Iterator[ModuleType]:
    yield package
    for found in pkgutil.iter_modules(getattr(package, "__path__", []), f"{package.__name__}."):
        if not found.name.endswith((".conftest", ".__main__")):
            try:
                module = import_module(found.name)
            except KeyboardInterrupt:
                raise
            # pytest's skips are not `Exception`s.
            except BaseException:
                if not skip_broken:
                    raise
            else:
                yield from modules_of(module, skip_broken=skip_broken)


def declared_paper(module: ModuleType) -> Paper | None:
    return next((value for value in vars(module).values() if is_a(value, Paper)), None)


def unique_ids(steps: Iterable[Step]) -> dict[Step, str]:
    """An id for each step and for all that it needs. Namesakes are told apart by module, then by number."""
    everything = with_needs(steps)
    corrections = {step.correction: step for step in everything if step.correction is not None}
    ids = {step: step.id for step in everything if step not in corrections}
    shared = _shared(ids)
    ids |= {step: f"{Path(step.origin.file).stem}_{name}" for step, name in ids.items() if name in shared}
    shared, seen = _shared(ids), Counter[str]()
    for step in sorted(ids, key=lambda step: (step.origin.file, step.origin.line)):
        if (name := ids[step]) in shared:
            seen[name] += 1
            ids[step] = f"{name}__{seen[name]}"
    return ids | {correction: f"{ids[step]}_corrected" for correction, step in corrections.items()}


def _shared(ids: Mapping[Step, str]) -> set[str]:
    return {name for name, count in Counter(ids.values()).items() if count > 1}


def in_reading_order(steps: Iterable[Step]) -> list[Step]:
    """As they stand in the paper's source, and after those the others, as they stand in Python."""

    def position(step: Step) -> tuple[bool, str, int, str, int]:
        place, origin = step.place, step.origin
        return (
            place.line is None,
            _padded(place.file or ""),
            place.line or 0,
            _padded(origin.file),
            origin.line,
        )

    return sorted(steps, key=position)


def _padded(file: str) -> str:
    """So that section_2 comes before section_10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), file)
