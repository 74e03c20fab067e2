"""The ways in which SymPy's check ends without confirming."""

from __future__ import annotations


class CannotTell(Exception):
    """SymPy has shown neither that something holds, nor that it fails."""


class Disagreement(Exception):
    """SymPy has exact values that contradict what it was asked to confirm."""


class NoValue(Exception):
    """A pole, or an argument outside a function's domain."""
