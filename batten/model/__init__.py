"""Frozen SI descriptions of sleys and linkages. Imports no solver."""
