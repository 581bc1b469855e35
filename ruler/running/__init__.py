"""Running and tracing programs: what all languages share."""
