"""Macros that are defined by compiler flags, in build files and in PlatformIO projects."""
