r"""Finds and reads the files that `\input` names, and none outside the project's folder."""

from __future__ import annotations

import os
from pathlib import Path

from proofs.runtime.files import Unreadable, read_text

MAX_DEPTH = 20
MAX_FILES = 1_000


class Includes:
    """Files are named as the user would name them: by way of the path that was given for the document."""

    def __init__(self, document: str, root: str | None = None) -> None:
        self.folder = os.path.dirname(document)
        self.root = Path(root or self.folder or ".").resolve()
        self._callers: dict[str, tuple[Path, ...]] = {document: (Path(document).resolve(),)}
        self._count = 0

    def read(self, name: str, caller: str, suffix: str = ".tex") -> tuple[str, str]:
        """The file's name and its text. Raises `Unreadable`."""
        path = self._find(name, caller, suffix)
        real, callers = Path(path).resolve(), self._callers.get(caller, ())
        if real in callers:
            raise Unreadable(f"{path} includes itself, so it is read only once")
        if len(callers) >= MAX_DEPTH:
            raise Unreadable(f"{path} is included deeper than the limit of {MAX_DEPTH} files")
        self._count += 1
        if self._count > MAX_FILES:
            raise Unreadable(f"{path} is past the limit of {MAX_FILES:,} included files")
        self._callers[path] = (*callers, real)
        return path, read_text(os.path.join(".", path))

    def _find(self, name: str, caller: str, suffix: str) -> str:
        folders = dict.fromkeys([self.folder, os.path.dirname(caller)])
        endings = (suffix, "") if suffix == ".tex" else (suffix,)
        paths = [os.path.normpath(os.path.join(each, name + end)) for each in folders for end in endings]
        inside = [path for path in paths if Path(os.path.realpath(path)).is_relative_to(self.root)]
        if found := next(filter(os.path.isfile, inside), None):
            return found
        if len(inside) < len(paths):
            raise Unreadable(f"{name} is outside the document's folder: --root DIR allows more")
        raise Unreadable(f"the included file {name} was not found")
