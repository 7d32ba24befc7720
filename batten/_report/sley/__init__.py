"""The report on a sley."""
