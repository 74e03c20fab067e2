"""Private. From formulas to chains of relations, and their links."""
