"""The steps behind `splines.fit`. Samples are held one contiguous row a coordinate, for speed."""
