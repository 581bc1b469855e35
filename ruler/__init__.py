"""RulER aligns a program with its translation, finds where they part, and repairs it."""
