"""Geometry for the overlay and the plot, as arrays, so that it is tested without a window."""
