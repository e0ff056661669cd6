"""One click command a file. They import the numerics late, so that `--help` is instant."""
