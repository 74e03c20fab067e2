"""Private. The forms of a report. Importing this package loads no template or typesetting library."""

from __future__ import annotations

import os
from pathlib import Path

from proofs.claims.record import Audit


def write_report(audit: Audit, directory: str | os.PathLike[str]) -> list[Path]:
    """Write report.html, .md, .tex and .json, all or none. Raises `OSError` if the folder will not do."""
    from proofs.report.render import render_all
    from proofs.report.saving import save_together

    return save_together(Path(directory), render_all(audit))
