"""Runs both programs, finds where they first part, and ranks the statements to blame."""
