"""Which language a file is in, by its name."""

import re
from fnmatch import translate
from functools import lru_cache

_FILE_NAMES = {
    "patch": "*.patch *.diff",
    "c": "*.c *.h *.cc *.hh *.cpp *.hpp *.cxx *.hxx *.c++ *.h++ *.ino *.pde *.inl *.ipp *.tpp *.h.in *.c.in",
    "rust": "*.rs",
    "go": "*.go",
    "python": "*.py *.pyi sconstruct sconscript",
    "devicetree": "*.dts *.dtsi *.dtso *.overlay *.keymap",
    "cmake": "cmakelists.txt *.cmake *.cmake.in",
    "json": "*.json *.json5 *.jsonc",
    "yaml": "*.yaml *.yml *.slcp *.slcc",
    "toml": "*.toml",
    "shell": "*.sh *.bash rc.local",
    "make": "makefile makefile.* *.makefile gnumakefile *.mk *.mak kbuild",
    "kconfig": "kconfig kconfig.* *.kconfig config.in",
    "ini": "*.ini *.cfg *.conf *.config *.env *.properties *defconfig sdkconfig* *.nvram *nvram*.txt *fmac*.txt",
}
_LANGUAGE = re.compile(
    "|".join(f"(?P<{name}>{'|'.join(map(translate, globs.split()))})" for name, globs in _FILE_NAMES.items())
)


@lru_cache(maxsize=64)
def language_of(file: str) -> str | None:
    """Return the language that a file's name tells, such as "c" for `src/radio.h`, or None."""
    match = _LANGUAGE.match(file.rpartition("/")[2].lower())
    return match.lastgroup if match else None
