"""Derives patches from the rules, runs them, and keeps the smallest that holds."""
