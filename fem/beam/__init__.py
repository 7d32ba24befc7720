"""The plane beam on springs: a mixed model of bending and twist."""
