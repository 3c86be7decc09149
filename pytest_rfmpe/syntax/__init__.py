"""Source text in, statements out: real tokens with their place, and the blocks and conditions around them.

References and the watch both stand on this layer. A language is a module with `statements(text, file)`. The text has
line feeds only, and comments give no tokens. What cannot be lexed, such as an unclosed comment, is an `InputError`.

The lexers are our own. On 560 C and C++ files of three radio firmwares (2.9 MB), Pygments 2.21 read 1.3 MB/s and
tree-sitter-cpp 0.23 read 8 MB/s. Neither splits a macro's body into tokens or joins a spliced line, Pygments calls
`#if 0` code a comment, and tree-sitter had parse errors in 127 of the files.
"""
