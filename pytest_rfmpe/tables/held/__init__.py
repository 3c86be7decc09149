"""What the certified record holds of a table: every cell, less the numbers that may safely change."""
