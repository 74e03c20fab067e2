"""The summary that closes `proofs report` and a pytest run."""

from __future__ import annotations

from collections.abc import Iterator

from proofs.claims.record import Audit, Record
from proofs.claims.verdict import FAULTY, Verdict
from proofs.notation.english import printable
from proofs.report import phrases, witness
from proofs.report.phrases import Tone
from proofs.results.summary import Fault, summarise

__all__ = ["Tone", "summary_lines"]


def summary_lines(audit: Audit) -> list[tuple[str, Tone]]:
    """Each line with a hint for its colour, which never carries meaning alone."""
    return [(printable(line), tone) for line, tone in _lines(audit)]


def _lines(audit: Audit) -> Iterator[tuple[str, Tone]]:
    summary = summarise(audit)
    yield f"{phrases.counts_text(summary)} (N = {audit.upto})", "plain"
    for fault in summary.faults:
        yield from _fault_lines(fault)
    for record in summary.unexpected:
        found, evidence = f"{record.id} is {record.outcome.verdict}", phrases.evidence_text(record)
        if _is_new_fault(record):
            continue
        if record.expected == Verdict.PROVED:
            yield f"Not proved: {found}: {evidence}", "bad"
        else:
            yield f"Unexpected: {found}, and {record.expected} is on record: {evidence}", "bad"
    if summary.suspects:
        yield phrases.suspects_heading(summary), "warning"
    for record in summary.suspects:
        yield f"    {record.id}: {phrases.suspect_text(record)}", "plain"
    if overview := witness.overview(audit.records):
        yield overview, "plain"
    yield phrases.finding(summary), phrases.tone(summary)


def _is_new_fault(record: Record) -> bool:
    return record.outcome.verdict in FAULTY and record.expected not in (None, *FAULTY)


def _fault_lines(fault: Fault) -> Iterator[tuple[str, Tone]]:
    step = fault.step
    place = phrases.place_text(step.place)
    heading = f"Erratum {fault.number}: {step.id}, {phrases.kind_text(fault)}"
    yield ((f"{heading}, and not on record", "bad") if _is_new_fault(step) else (heading, "warning"))
    details = [place, phrases.evidence_text(step), step.erratum.explanation if step.erratum else ""]
    details += [f"correction: {each.id}, {each.outcome.verdict}" for each in fault.corrections]
    for detail in filter(None, details):
        yield f"    {detail}", "plain"
