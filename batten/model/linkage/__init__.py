"""A planar linkage as plain data: its parts, its outputs and the geometry that they imply."""
