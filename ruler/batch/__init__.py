"""Many cases at once, on this machine's cores or on a cluster. docs/batch.md describes it."""
