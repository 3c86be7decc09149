"""Lexers and parsers that turn source text into statements, each with the blocks and conditions around it.

Firmware references and the watch both build on this package. Each language is a module with `statements(text, file)`,
and `parsers.py` lists them. The text must have line feeds only. Comments give no tokens. Text that cannot be lexed,
such as an unclosed comment, raises `InputError`.

The lexers are our own. On 560 C and C++ files of three radio firmwares (2.9 MB), Pygments 2.21 read 1.3 MB/s and
tree-sitter-cpp 0.23 read 8 MB/s. Neither splits a macro's body into tokens or joins a spliced line, Pygments calls
`#if 0` code a comment, and tree-sitter had parse errors in 127 of the files.
"""
