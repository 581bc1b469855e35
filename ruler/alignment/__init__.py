"""Exports programs as facts, runs datalog/ on them, and reads the alignment back."""
