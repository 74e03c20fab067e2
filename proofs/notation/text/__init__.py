"""Private. Formulas as they are typed at the command line."""
