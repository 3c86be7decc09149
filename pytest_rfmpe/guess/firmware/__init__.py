"""Finds the power settings in firmware. `survey` lists them, and `layout` writes them out as a manifest's radios."""
