"""The record as a YAML file. Each part of it has one module, which both writes and reads that part."""
