"""Private. From a step in its context to a verdict."""
