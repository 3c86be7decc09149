"""Bytes in, rows of cells out: one module a format of table."""
