"""Runs the tests on both programs, and sorts out what each one shows."""
