"""Reads a lab's exposure report or an FCC grant once, for a person to check. The gate never opens these files.

opening, worker, pdf, word  a file becomes the lines and rows of `content`, under limits of memory and time
table_runs, results         its tables go through the splitter, classifier and arithmetic of guess/tables
statements, lab_rows        the text around them gives gains, distances, frequencies, ids and rule sets
prose_rows, sums, report    a report with no table is read from its sentences; sums say what is on air together
device, writing             the rows become radios, bands and modes, and are typed into a manifest
grants, grant_conditions    a grant becomes a `grant` block
"""
