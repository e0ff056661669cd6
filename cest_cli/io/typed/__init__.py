"""Tables whose cells are values, and were never text."""
