"""Lets the workers of one run, on one machine, decide each step once between them."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from proofs.claims.verdict import Outcome
from proofs.results.codec import outcome_from_data, outcome_to_data


class Exchange:
    """A folder with a file for each outcome, and a lock that is held while it is being decided.

    The system frees the locks of a worker that dies, and the next worker to ask decides the step.
    """

    def __init__(self, folder: Path, paper: str) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self._folder, self._paper = folder, paper

    def has(self, name: str) -> bool:
        return self._path(name).exists()

    def obtain(self, name: str, decide: Callable[[], Outcome], wait: bool) -> Outcome | None:
        """None if another worker is deciding the step, unless we `wait` for it."""
        path = self._path(name)
        lock = FileLock(path.with_suffix(".lock"))
        try:
            lock.acquire(blocking=wait, poll_interval=0.01)
        except Timeout:
            return None
        try:
            if path.exists():
                return outcome_from_data(json.loads(path.read_bytes()))
            outcome = decide()
            draft = path.with_suffix(".draft")
            draft.write_text(json.dumps(outcome_to_data(outcome)), encoding="ascii")
            draft.replace(path)
            return outcome
        finally:
            lock.release()

    def _path(self, name: str) -> Path:
        # Ids may differ in case alone, or be too long for a file name.
        key = hashlib.sha256(repr((self._paper, name)).encode()).hexdigest()
        return self._folder / f"{key}.json"
