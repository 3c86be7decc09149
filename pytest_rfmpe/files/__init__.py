"""The disk, and the decoding of text and YAML."""
