"""Private. What an audit comes to, and report.json."""
