"""Several sleys side by side."""
