"""One reader for each `format` that a reference may have."""
