"""As much of a C compiler as it takes to tell what number a name stands for."""
