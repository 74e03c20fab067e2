"""An audit as JSON data, format 1, and back. `schema.json` describes it. Decoding trusts nothing.

Later releases must read this format: they may add keys, and may not change what a key means.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from enum import StrEnum
from functools import partial
from types import NoneType
from typing import Any, TypeVar

from proofs.claims.claim import Claim
from proofs.claims.codec import (
    DecodeError,
    claim_from_data,
    claim_to_data,
    sequence_from_data,
    sequence_to_data,
)
from proofs.claims.record import Audit, Erratum, Ground, Paper, Place, Plot, Record
from proofs.claims.verdict import Counterexample, Coverage, Outcome, Suspect, SympyCheck, Verdict
from proofs.notation.text.printer import claim_text, domain_text, equation_text
from proofs.results.summary import Summary, summarise

FORMAT = 1
TOOL = "proof-audit"
#: The keys of a step that an earlier release did not write, and what their absence means.
ADDED_KEYS: dict[str, Any] = {"sympy": None, "sympy_reason": None, "suspect": None, "rests_on": []}
_LIBRARIES = ("python-flint", "sympy", "pylatexenc", "jinja2", "latex2mathml", "leather")
_OUTSIDE_DIGEST = ("digest", "tool", "command")
_Value = TypeVar("_Value")
_Result = TypeVar("_Result")
_Word = TypeVar("_Word", bound=StrEnum)


def outcome_to_data(outcome: Outcome) -> dict[str, Any]:
    example, coverage = outcome.counterexample, outcome.coverage
    return {
        "verdict": outcome.verdict.value,
        "reason": outcome.reason,
        "counterexample": None if example is None else dict(example.point),
        "values": _maybe(_values_to_data, example),
        "coverage": _maybe(_coverage_to_data, coverage),
        "excluded": list(outcome.excluded),
        "difference": outcome.difference,
        "holds_for": outcome.holds_for,
        "timed_out": outcome.timed_out,
        "sympy": None if outcome.sympy is None else outcome.sympy.value,
        "sympy_reason": outcome.sympy_reason,
        "suspect": _maybe(_suspect_to_data, outcome.suspect),
        "lemmas": list(outcome.uses),
        "unfolds": list(outcome.unfolds),
        "certificate": outcome.certificate,
    }


def outcome_from_data(data: Any) -> Outcome:
    point, values = _get(data, "counterexample", dict, NoneType), _get(data, "values", dict, NoneType)
    if (point is None) != (values is None):
        raise DecodeError("a counterexample and its values must come together")
    data = ADDED_KEYS | data
    return Outcome(
        _verdict(_get(data, "verdict", str)),
        _get(data, "reason", str),
        None if point is None else _counterexample_from_data(point, values),
        _maybe(_coverage_from_data, _get(data, "coverage", dict, NoneType)),
        _get(data, "certificate", list, NoneType),
        _texts(data, "lemmas"),
        _texts(data, "unfolds"),
        _texts(data, "excluded"),
        _get(data, "difference", str, NoneType),
        _get(data, "holds_for", str, NoneType),
        _get(data, "timed_out", bool),
        _maybe(_sympy_check, _get(data, "sympy", str, NoneType)),
        _get(data, "sympy_reason", str, NoneType),
        _maybe(_suspect_from_data, _get(data, "suspect", dict, NoneType)),
    )


def wording(claim: Claim | None) -> dict[str, Any]:
    """The keys that restate a claim for a person who reads the JSON."""
    if claim is None:
        return {"text": None, "for": None, "assuming": []}
    assumed = [equation_text(each.left, each.right) for each in claim.assumptions]
    return {"text": claim_text(claim), "for": domain_text(claim.domain), "assuming": assumed}


def record_to_data(record: Record) -> dict[str, Any]:
    outcome = outcome_to_data(record.outcome)
    certificate, words = outcome.pop("certificate"), wording(record.claim)
    words["assuming"] += [each.printed for each in record.assumed]
    return {
        "id": record.id,
        "title": record.title,
        **asdict(record.place),
        **words,
        **outcome,
        "uses": list(record.uses),
        "rests_on": list(map(asdict, record.rests_on)),
        "note": record.note,
        "printed": record.printed,
        "named": record.named,
        "supplied": record.supplied,
        "expected": None if record.expected is None else record.expected.value,
        "erratum": _maybe(_erratum_to_data, record.erratum),
        "corrects": record.corrects,
        "defines": _maybe(sequence_to_data, record.defines),
        "notation": record.notation,
        "claim": _maybe(claim_to_data, record.claim),
        "certificate": certificate,
    }


def record_from_data(data: Any) -> Record:
    place = Place(
        **{key: _get(data, key, str, NoneType) for key in ("section", "statement", "file")},
        **{key: _get(data, key, int, NoneType) for key in ("display", "row", "line")},
    )
    return Record(
        id=_get(data, "id", str),
        outcome=outcome_from_data(data),
        claim=_maybe(claim_from_data, _get(data, "claim", dict, NoneType)),
        title=_get(data, "title", str),
        note=_get(data, "note", str),
        place=place,
        printed=_get(data, "printed", str, NoneType),
        defines=_maybe(sequence_from_data, _get(data, "defines", dict, NoneType)),
        uses=_texts(data, "uses"),
        named=_get(data, "named", bool),
        supplied=_get(data, "supplied", bool),
        expected=_maybe(_verdict, _get(data, "expected", str, NoneType)),
        erratum=_maybe(_erratum_from_data, _get(data, "erratum", dict, NoneType)),
        corrects=_get(data, "corrects", str, NoneType),
        notation=_get(data, "notation", str, NoneType),
        rests_on=tuple(map(_ground_from_data, _get(ADDED_KEYS | data, "rests_on", list))),
    )


def paper_to_data(paper: Paper) -> dict[str, Any]:
    return {
        "title": paper.title,
        "authors": list(paper.authors),
        "identifier": paper.identifier,
        "sha256": paper.sha256,
        "result": paper.result,
        "plot": _maybe(_plot_to_data, paper.plot),
    }


def paper_from_data(data: Any) -> Paper:
    return Paper(
        _get(data, "title", str),
        _texts(data, "authors"),
        _get(data, "identifier", str, NoneType),
        _get(data, "sha256", str, NoneType),
        _get(data, "result", str, NoneType),
        _maybe(_plot_from_data, _get(data, "plot", dict, NoneType)),
    )


def summary_to_data(summary: Summary) -> dict[str, Any]:
    data: dict[str, Any] = {
        "counts": {verdict.value: summary.counts.get(verdict, 0) for verdict in Verdict},
        "errata": [fault.step.id for fault in summary.faults],
        "unexpected": [record.id for record in summary.unexpected],
        "result": None,
    }
    if (standing := summary.standing) is not None:
        data["result"] = {
            "id": standing.id,
            "stands": standing.stands,
            "definitions": [sequence.name for sequence in standing.definitions],
            "conditional": bool(standing.assumptions),
            "gaps": list(standing.gaps),
        }
    return data


def audit_to_data(audit: Audit) -> dict[str, Any]:
    data = {
        "format": FORMAT,
        "digest": None,
        "tool": versions(),
        "command": audit.command,
        "paper": paper_to_data(audit.paper),
        "upto": audit.upto,
        "summary": summary_to_data(summarise(audit)),
        "steps": [step | {"digest": digest(step)} for step in map(record_to_data, audit.records)],
    }
    return data | {"digest": digest(data)}


def audit_from_data(data: Any) -> Audit:
    if (version := _get(data, "format", int)) != FORMAT:
        raise DecodeError(f"it has format {version}, and this release reads format {FORMAT}")
    records = []
    for number, step in enumerate(_get(data, "steps", list), 1):
        try:
            records.append(record_from_data(step))
        except DecodeError as fault:
            name = step.get("id") if isinstance(step, dict) else None
            raise DecodeError(f"step {name if isinstance(name, str) else number}: {fault}") from None
    paper = paper_from_data(_get(data, "paper", dict))
    return Audit(paper, _get(data, "upto", int), _get(data, "command", str), tuple(records))


def dumps(data: Mapping[str, Any]) -> str:
    """The text of report.json: ASCII, with one step a line, so that `grep` and `diff` work on it."""
    steps = ",\n".join("  " + json.dumps(step) for step in data["steps"])
    head = [f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in data.items() if key != "steps"]
    return "{\n" + "".join(head) + f' "steps": [\n{steps}\n ]\n}}\n'


def digest(data: Mapping[str, Any]) -> str:
    """SHA-256 of a report or a step. Installations that find the same results give the same digest."""
    results = {key: value for key, value in data.items() if key not in _OUTSIDE_DIGEST}
    import hashlib  # Most commands need no digest, and it is slow to load.

    return hashlib.sha256(json.dumps(results, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def versions() -> dict[str, Any]:
    from importlib.metadata import PackageNotFoundError, version

    def installed(name: str) -> str:
        try:
            return version(name)
        except PackageNotFoundError:
            return "unknown"

    libraries = {name: installed(name) for name in _LIBRARIES}
    return {"name": TOOL, "version": installed(TOOL), "libraries": libraries}


def _values_to_data(example: Counterexample) -> dict[str, Any]:
    return {
        "left": example.left,
        "right": example.right,
        "indeterminates": dict(example.indeterminates),
        "smallest": example.smallest,
    }


def _counterexample_from_data(point: Any, values: Any) -> Counterexample:
    others = _get(values, "indeterminates", dict)
    return Counterexample(
        {name: _get(point, name, int) for name in point},
        _get(values, "left", str),
        _get(values, "right", str),
        {name: _get(others, name, str) for name in others},
        _get(values, "smallest", bool),
    )


def _suspect_to_data(suspect: Suspect) -> dict[str, Any]:
    example = suspect.counterexample
    return {
        "counterexample": dict(example.point),
        "values": _values_to_data(example),
        "unless": suspect.unless,
        "likelihood": suspect.likelihood,
    }


def _suspect_from_data(data: Any) -> Suspect:
    example = _counterexample_from_data(_get(data, "counterexample", dict), _get(data, "values", dict))
    return Suspect(example, _get(data, "unless", str), _get(data, "likelihood", int))


def _coverage_to_data(coverage: Coverage) -> dict[str, Any]:
    ranges = {name: list(limits) for name, limits in coverage.ranges.items()}
    return {"ranges": ranges, "points": coverage.points, "note": coverage.note} | (
        {} if coverage.digits is None else {"digits": coverage.digits}
    )


def _coverage_from_data(data: Any) -> Coverage:
    ranges = _get(data, "ranges", dict)
    if not all(type(pair) is list and [*map(type, pair)] == [int, int] for pair in ranges.values()):
        raise DecodeError("a range must be two integers")
    limits = {name: (low, high) for name, (low, high) in ranges.items()}
    return Coverage(
        limits,
        _get(data, "points", int),
        _get(data, "note", str),
        _get({"digits": None} | data, "digits", int, NoneType),
    )


def _ground_from_data(data: Any) -> Ground:
    kinds = {"id": str, "line": int, "printed": str, "assumed": bool}
    return Ground(**{key: _get(data, key, kind) for key, kind in kinds.items()})


def _erratum_to_data(erratum: Erratum) -> dict[str, Any]:
    return {"verdict": erratum.verdict.value, "slip": erratum.slip, "explanation": erratum.explanation}


def _erratum_from_data(data: Any) -> Erratum:
    if (slip := _get(data, "slip", str)) not in ("typesetting", "mathematics"):
        raise DecodeError(f"{slip!r:.60} is not a kind of slip")
    return Erratum(_verdict(_get(data, "verdict", str)), slip, _get(data, "explanation", str))


def _plot_to_data(plot: Plot) -> dict[str, Any]:
    return {
        "title": plot.title,
        "formula_label": plot.formula_label,
        "exact_label": plot.exact_label,
        "claim": claim_to_data(Claim(plot.exact, plot.formula, plot.domain, plot.sequences)),
    }


def _plot_from_data(data: Any) -> Plot:
    claim = claim_from_data(_get(data, "claim", dict))
    title, formula, exact = (_get(data, key, str) for key in ("title", "formula_label", "exact_label"))
    return Plot(title, claim.domain, claim.right, formula, claim.left, exact, claim.sequences)


def _maybe(convert: Callable[[_Value], _Result], value: _Value | None) -> _Result | None:
    return None if value is None else convert(value)


def _get(data: Any, key: str, *kinds: type) -> Any:
    if not isinstance(data, dict):
        raise DecodeError(f"expected an object, not {data!r:.60}")
    if key not in data:
        raise DecodeError(f"{key!r:.60} is missing")
    if type(data[key]) not in kinds:
        raise DecodeError(f"{key!r:.60} cannot be {data[key]!r:.60}")
    return data[key]


def _texts(data: Any, key: str) -> tuple[str, ...]:
    if not all(isinstance(each, str) for each in _get(data, key, list)):
        raise DecodeError(f"{key!r} must be a list of strings")
    return tuple(data[key])


def _member(kind: type[_Word], role: str, word: str) -> _Word:
    try:
        return kind(word)
    except ValueError:
        raise DecodeError(f"{word!r:.60} is not {role}") from None


_verdict = partial(_member, Verdict, "a verdict")
_sympy_check = partial(_member, SympyCheck, "a value of 'sympy'")
