"""Private. What the text and the definitions file say of the letters in a step."""
