"""From paths and archives to files, and from their names to problems and algorithms."""
