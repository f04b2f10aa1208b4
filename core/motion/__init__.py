"""Moving along a path: timing, frames, aim and clearance."""
