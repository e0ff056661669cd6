"""One module for each format that has a mark or a name of its own."""
