"""Reads a manifest's YAML into a Device.

The code for tables and firmware files is imported where a manifest first needs it, which keeps start-up short.
"""
