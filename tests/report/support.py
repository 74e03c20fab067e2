"""Reports to test with, and ways to examine them."""

import json
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest

from proofs.claims.record import Audit, Paper, Place, Record
from proofs.claims.verdict import Outcome, SympyCheck, Verdict
from proofs.recheck import recheck
from proofs.results import codec

STORED = Path(__file__).with_name("format_1.json")
HOSTILE = (
    r"<script>document.title='taken'</script> <img src=x onerror=alert(1)> &amp; {{ 7*7 }} "
    r"\input{absent} \end{document} 100% $x^2_{i$ #1 ~ } *bold* [link](target) `code` 字 é ≤ MARKER"
)
needs_pdflatex = pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")


def stored_data():
    return json.loads(STORED.read_text(encoding="ascii"))


def stored_audit():
    return codec.audit_from_data(stored_data())


def step_of(data, name):
    return next(step for step in data["steps"] if step["id"] == name)


def with_record(audit, name, **changes):
    records = tuple(replace(each, **changes) if each.id == name else each for each in audit.records)
    return replace(audit, records=records)


def witnessed_audit():
    """The stored audit, with each thing that SymPy can say."""
    said = iter([SympyCheck.DIRECT, SympyCheck.INCONCLUSIVE])

    def witnessed(record):
        verdict = record.outcome.verdict
        if verdict not in (Verdict.PROVED, Verdict.REFUTED):
            return record
        check = next(said, SympyCheck.CONFIRMED) if verdict == Verdict.PROVED else SympyCheck.CONFIRMED
        reason = "time ran out" if check == SympyCheck.INCONCLUSIVE else None
        return replace(record, outcome=replace(record.outcome, sympy=check, sympy_reason=reason))

    audit = stored_audit()
    return replace(audit, records=tuple(map(witnessed, audit.records)))


def hostile_audit():
    """The stored audit, with markup in every place where a user writes text."""
    audit = witnessed_audit()

    def spoilt(record):
        return replace(
            record,
            title=HOSTILE,
            note=HOSTILE,
            notation=record.notation and HOSTILE,
            printed=record.printed and HOSTILE,
            place=replace(record.place, section=HOSTILE, statement=HOSTILE, file=HOSTILE),
            erratum=record.erratum and replace(record.erratum, explanation=HOSTILE),
            outcome=replace(record.outcome, sympy_reason=record.outcome.sympy_reason and HOSTILE),
        )

    plot = replace(audit.paper.plot, title=HOSTILE, formula_label=HOSTILE, exact_label=HOSTILE)
    paper = Paper(HOSTILE, (HOSTILE,), HOSTILE, HOSTILE, audit.paper.result, plot)
    unread = Record(HOSTILE, Outcome(Verdict.ILL_FORMED, HOSTILE), printed=HOSTILE)
    return Audit(paper, audit.upto, HOSTILE, (*map(spoilt, audit.records), unread))


def audit_of_latex():
    """As `proofs audit` gives it: source text, steps that were not read, and no main theorem."""
    steps = {record.id: record for record in stored_audit().records}
    wrong = replace(steps["step_3"], id="line_7", erratum=None, printed=r"= \frac{(n+1)(n+3)}{2}")
    right = replace(steps["harmonics"], id="line_3", printed=r"\sum_{k=1}^n H_k = (n+1)H_n - n")
    unread = Record("line_9", Outcome(Verdict.UNDECIDED, r"\int is not read"), printed=r"\int_0^1 x = \half")
    records = (
        replace(record, expected=None, place=Place(display=at, row=1, file="notes.tex", line=line))
        for at, (record, line) in enumerate([(right, 3), (wrong, 7), (unread, 9)], 1)
    )
    return Audit(Paper("notes.tex", sha256="1" * 64), 20, "proofs audit notes.tex", tuple(records))


def problems(data):
    found = recheck(data, run=lambda replayer, steps: (replayer(step) for step in steps))
    return [(problem.step, problem.cause) for problem in found.problems]


def compiled(source, folder):
    (folder / "report.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=300)
    assert run.returncode == 0, run.stdout[-1500:]
    return run.stdout
