"""Private. The one policy of `check`, `audit` and pytest for assumed domains and doubtful readings.

The claim comes from the text. Evaluation may only choose between conventional readings, and raise the start
of an unstated domain by a few values. Whatever else would make a claim true is an `Excuse`: it keeps the
claim from being refuted, and never proves it.
"""
