"""A space frame by finite elements."""
