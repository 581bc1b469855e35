"""Text to marked ASTs, split into statements."""
