"""Values as plain text and as LaTeX, and the messages of errors."""
