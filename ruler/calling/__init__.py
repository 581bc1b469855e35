"""Calls into two programs alike: their paired members, tests as scripts, and generated tests."""
