"""Writes the inputs on which a pair differs as tests in the target's own framework."""
