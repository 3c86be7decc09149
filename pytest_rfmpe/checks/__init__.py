"""The checks, which turn a Device into Results. Each kind of check has a module, and `engine` runs them all."""
