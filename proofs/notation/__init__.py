"""Private. One formula to and from a claim: as text, as SymPy's objects and as LaTeX."""
