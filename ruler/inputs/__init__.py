"""Files as people save them: read without guessing silently, and written back without losing a byte."""
