"""Reads the traces of two programs, and keeps them in step."""
