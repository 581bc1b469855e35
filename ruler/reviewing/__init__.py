"""Lists the statements for which neither rules nor runs speak."""
