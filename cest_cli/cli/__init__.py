"""The command line: arguments in, and text, plots and an exit code out."""
