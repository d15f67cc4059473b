"""Text files as rows of cells, and the cells as numbers and times."""
