"""Pictures of groups."""
