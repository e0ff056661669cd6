"""Writing a file so that nothing is lost."""
