"""Reads a radio's `table` key, and turns the table's rows into combinations."""
