"""Finds, without pytest, what pytest would: its root folder and options, the manifests, and stray records."""
