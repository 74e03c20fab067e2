"""Private. From files to formulas and the words between them."""
