"""Private. Files, time limits and worker processes. Nothing here knows any mathematics."""
