"""The watch: it finds the statements in source files that set exposure, and holds them against the reviewed file.

From the top:

- `check` and `review` are what a user runs. `reviewed` reads and writes the file. `moves` compares all the files with
  it, and `changes` and `spelling` one file.
- `tree_scan` scans a manifest's files as `jobs`, through the `cache` and `workers`, and follows `links` between them.
  `targets` says which files those are, with `globs`, `ignores`, `checkout` and `read_values`.
- `file_scan` scans one file, if `file_kinds` and `prefilter` find it worth `parsing` into a `source`.
- `selection` picks a file's statements for one topic. Those with its names come from `relevance`, `settings` or
  `versions`, less `logs` and other `reporting`. What leads to them comes from `values`, `guards`, `wrappers` and
  `choices`. `statements` turns them all into the text that the reviewed file holds.
- `names` scores a name by the words in `vocabulary/`, which is only data.
"""
