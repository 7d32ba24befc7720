"""A sley, reduced to a few coordinates, that beats against a one-sided fell."""
