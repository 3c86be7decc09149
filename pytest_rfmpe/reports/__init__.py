"""Writes results as text, with one module for each format.

No report holds a time stamp, so equal input gives equal bytes.
"""

# For each report, the module that renders it and its help. pytest imports this in every run, so it loads none of them.
REPORTS = {
    "junit": ("junit", "JUnit XML for dashboards"),
    "json": ("jsonfile", "the results as JSON"),
    "csv": ("csvfile", "the results as CSV"),
    "markdown": ("markdown", "a summary for a pull request"),
    "html": ("exhibit.page", "the HTML exhibit"),
    "codequality": ("codequality", "GitLab's Code Quality report"),
    "statement": ("statement", "a draft of the user manual's RF exposure text"),
}
