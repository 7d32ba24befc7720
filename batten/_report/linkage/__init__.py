"""A linkage's part of the report."""
