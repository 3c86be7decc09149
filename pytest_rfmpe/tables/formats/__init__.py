"""The formats of tune-up tables. Each has a `read` function that turns a file's bytes into rows of cells."""
