"""What the analyses of a linkage return."""
