"""Runs in the user's interpreter, which may be as old as 3.8 and need not have RulER."""
