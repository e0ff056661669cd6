"""From text to rows of cells, and back."""
