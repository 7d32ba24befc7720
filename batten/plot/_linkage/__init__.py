"""Pictures of linkages."""
