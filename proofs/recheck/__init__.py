"""Private. Replays a stored report with the kernel and the witnesses alone. No search code is imported."""

from proofs.recheck.whole import DEFAULT_TIMEOUT, Problem, Recheck, in_worker, recheck

__all__ = ["DEFAULT_TIMEOUT", "Problem", "Recheck", "in_worker", "recheck"]
