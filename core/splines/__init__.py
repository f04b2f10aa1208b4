"""Chains of segments: paths, B-splines and NURBS, and the way from one to the other."""
