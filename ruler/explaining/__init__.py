"""Why statements aligned, or did not, read from the relations that decided it."""
