"""Frozen SI results, each able to describe itself as tables. Imports no solver."""
