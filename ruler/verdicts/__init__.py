"""Gives each part its verdict, and the pair its result."""
