"""Learns rules from translations that were shown to be right."""
