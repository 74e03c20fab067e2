"""What the terminal and the reports say of SymPy's check."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from proofs.claims.record import Record
from proofs.claims.verdict import Outcome, SympyCheck, Verdict, proof_within
from proofs.notation.english import counted, listed

LIMITS = "It does not check definitions, or that each formula has a value throughout its domain."
_MOST_NAMES = 5


def of_step(outcome: Outcome) -> str | None:
    """None where SymPy was not asked."""
    match outcome.sympy:
        case SympyCheck.DIRECT if proof_within(outcome.certificate) is not None:
            return "SymPy's simplification and limits settle it without the proof"
        case SympyCheck.CONFIRMED if outcome.verdict == Verdict.REFUTED and outcome.certificate:
            return "SymPy's limit shows the failure too"
        case SympyCheck.DIRECT:
            return "SymPy's summation and simplification settle it without the proof"
        case SympyCheck.CONFIRMED if outcome.verdict == Verdict.REFUTED:
            return "SymPy finds the same values at the counterexample"
        case SympyCheck.CONFIRMED:
            return "SymPy confirms each rewrite of the proof"
        case SympyCheck.INCONCLUSIVE:
            return "SymPy cannot tell" + (f": {outcome.sympy_reason}" if outcome.sympy_reason else "")
    return None


def was_asked(records: Iterable[Record]) -> bool:
    return any(record.outcome.sympy for record in records)


def overview(records: tuple[Record, ...]) -> str:
    """Empty where nothing is proved or refuted."""
    proofs, examples = (
        Counter(each.outcome.sympy for each in records if each.outcome.verdict == verdict)
        for verdict in (Verdict.PROVED, Verdict.REFUTED)
    )
    if not was_asked(records):
        return "SymPy was not asked." if proofs or examples else ""
    direct, confirmed = proofs[SympyCheck.DIRECT], proofs[SympyCheck.CONFIRMED]
    ways = [f"{direct:,} by its summation and simplification alone"] * bool(direct)
    ways += [f"{confirmed:,} by checking each rewrite of the proof"] * bool(confirmed)
    parts = []
    if proofs:
        how = f" ({', '.join(ways)})" if ways else ""
        parts.append(f"{direct + confirmed:,} of {counted(proofs.total(), 'proved step')}{how}")
    if examples:
        parts.append(f"{examples[SympyCheck.CONFIRMED]:,} of {counted(examples.total(), 'counterexample')}")
    text = f"SymPy confirms {listed(parts)}."
    if names := [each.id for each in records if each.outcome.sympy == SympyCheck.INCONCLUSIVE]:
        text += f" It cannot tell for {listed(names, _MOST_NAMES)}, which changes no verdict."
    return f"{text} {LIMITS}"
