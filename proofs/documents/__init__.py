"""Private. From LaTeX or Markdown to verdicts, a folder for each stage: tex, steps, context, findings."""
