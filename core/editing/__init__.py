"""Changes to a path that keep what the artist did not ask to change."""
