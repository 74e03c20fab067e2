"""Reads a stranger's report.json as plain data, within limits."""

from __future__ import annotations

import json
import os
from typing import Any, NoReturn

from proofs.claims.codec import DecodeError
from proofs.runtime.files import Unreadable, read_text

MAX_BYTES = 50_000_000
MAX_NESTING = 400
MAX_DIGITS = 1000


def load(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The object in the file. Raises `Unreadable` with the cause."""
    text = read_text(path, MAX_BYTES)
    try:
        return _parse(text)
    except DecodeError as fault:
        raise Unreadable(f"{path} is not a report: {fault}") from None


def _parse(text: str) -> dict[str, Any]:
    if not text.strip():
        raise DecodeError("it is empty")
    if text.lstrip().startswith("<"):
        raise DecodeError("it looks like HTML; the evidence is in report.json")
    too_deep = DecodeError(f"it is nested more than {MAX_NESTING} deep")
    try:
        data = json.loads(
            text, object_pairs_hook=_object, parse_int=_integer, parse_float=_inexact, parse_constant=_inexact
        )
    except json.JSONDecodeError as fault:
        where = f"line {fault.lineno}, column {fault.colno}"
        if text.lstrip().startswith("{") and _is_open(text):
            raise DecodeError(f"it is truncated: the JSON breaks off at {where}") from None
        raise DecodeError(f"it is not JSON at {where}: {fault.msg.lower()}") from None
    except RecursionError:
        raise too_deep from None
    if not isinstance(data, dict):
        raise DecodeError("it is not a JSON object")
    if _is_deeper(data, MAX_NESTING):
        raise too_deep
    return data


def _is_open(text: str) -> bool:
    return text.count("{") > text.count("}")


def _is_deeper(data: Any, limit: int) -> bool:
    level = [data]
    for _ in range(limit):
        parts = (part for each in level for part in (each.values() if isinstance(each, dict) else each))
        level = [part for part in parts if isinstance(part, dict | list)]
    return bool(level)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # Readers differ on which of two values counts, so a file could show one and have the other checked.
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            step = next((f"step {name:.80}: " for k, name in pairs if k == "id" and type(name) is str), "")
            raise DecodeError(f"{step}the key {key!r:.60} occurs twice in one object")
        result[key] = value
    return result


def _integer(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise DecodeError(f"a number has more than {MAX_DIGITS:,} digits")
    return int(digits)


def _inexact(text: str) -> NoReturn:
    raise DecodeError(f"{text:.30} is not an integer, and a report holds no other numbers")
