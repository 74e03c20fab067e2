"""SymPy's check of a proof or a counterexample. It imports nothing of the kernel or the exact check.

`client` is the caller's side. The modules that import SymPy are loaded only by `server`, in its own process.
"""

from proofs.witnesses.symbolic.client import check_proof, examined

__all__ = ["check_proof", "examined"]
