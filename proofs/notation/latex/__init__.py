"""Private. One formula in LaTeX, with each way in which it can be read.

tokens -> spelling -> grammar (factors, named, limits, ellipsis) -> meaning -> equation; `printer` goes back.
"""
