"""The competitions with constraints."""
