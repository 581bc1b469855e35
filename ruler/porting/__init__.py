"""`locate` and `repair` for a pair with many parts."""
