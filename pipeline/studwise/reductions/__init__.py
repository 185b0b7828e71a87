"""Statistics over whole axes of a grid that is computed in chunks. It knows no files."""
