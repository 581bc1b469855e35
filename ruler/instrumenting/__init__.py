"""Writes the copy of a program that reports its steps. A language brings a query and a `Spelling`."""
