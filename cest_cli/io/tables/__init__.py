"""From rows of cells to edges, for text, workbooks, frames and records alike."""
