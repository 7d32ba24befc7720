"""What the analyses of a space frame return."""
