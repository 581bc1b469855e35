"""Generates tests, varies them, and shrinks those that fail."""
