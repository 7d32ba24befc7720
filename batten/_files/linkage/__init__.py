"""The files of a linkage: its case, and its tables of numbers."""
