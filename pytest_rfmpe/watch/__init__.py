"""The watch: it finds the statements in source files that set exposure, and holds them against the reviewed file.

From the top:

- `check` and `review` are what a user runs. `reviewed` reads and writes the file, and `changes` compares.
- `tree_scan` scans all the files of a manifest. `targets` says which those are, with `globs`, `ignores` and `checkout`.
- `file_scan` scans one file, if `prefilter` finds a telling name in it.
- `selection` picks a file's statements, with `relevance`, `values`, `definitions`, `flags` and `logs`.
  `statements` turns them into the text that the reviewed file holds.
- `names` scores a name by the words in `vocabulary/`, which is only data.
"""
