"""Private. The one place where a user's file becomes text."""

from __future__ import annotations

import codecs
import os
import sys

MAX_BYTES = 64 * 2**20
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SIGNATURES = {
    b"%PDF-": "a PDF",
    b"PK\x03\x04": "a zip archive or an Office document",
    b"\x1f\x8b": "a compressed archive",
}


class Unreadable(ValueError):
    """The file cannot be read as text. The message names the file and the cause."""


def read_text(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> str:
    """The file's text, with every line ending in a newline alone. The path `-` is standard input."""
    return decode(read_bytes(path, limit), os.fspath(path))


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES) -> bytes:
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", None) or str(error)
        raise Unreadable(f"cannot read {path}: {cause[0].lower()}{cause[1:]}") from error
    if len(data) > limit:
        raise Unreadable(f"{path} is larger than the limit of {limit:,} bytes")
    return data


def decode(data: bytes, name: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; failing those, Windows-1252 or Latin-1."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise Unreadable(f"{name} is {kind}, not a text file")
    encoding = next((each for mark, each in _MARKS.items() if data.startswith(mark)), _wide_encoding(data))
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise Unreadable(f"{name} is not valid {error.encoding} at byte {error.start}") from error
        # Byte by byte, so that one stray character does not garble the UTF-8 around it.
        text = data.decode("utf-8", "surrogateescape").translate(_legacy_characters())
    if "\0" in text:
        raise Unreadable(f"{name} is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """In UTF-16 with no mark, every other byte of mostly Latin text is zero."""
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > len(odd) / 2:
        return (
            "utf-32-le" if data[1:4] == b"\0\0\0" else "utf-16-le" if even.count(0) < len(even) / 2 else None
        )
    return "utf-16-be" if even.count(0) > len(even) / 2 else None


def _legacy_characters() -> dict[int, str]:
    return {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
