"""Private. A certificate retold as a proof in words."""
